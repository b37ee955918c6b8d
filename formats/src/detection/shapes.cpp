// The judge asks here whether the rows are edges at all. They may be lists of targets, or the rows
// of a matrix.
#include "formats/src/detection/guess.hpp"
#include "formats/src/detection/list_signs.hpp"
#include "formats/src/detection/matrix_signs.hpp"

namespace pagerank::detail {

std::optional<Doubt> doubt_of_shape(const Guess& guess) {
  const ReadOptions& options = guess.options;
  const Dialect& dialect = guess.dialect;
  const SampleRows rows = guess.rows;
  const std::string_view last = rows[0].fields.back();
  if (!guess.header && rows[0].fields.size() > 3 && (last == "{}" || last.starts_with("{'")))
    return Doubt{"a name holds the separator", "have NetworkX write it with delimiter='\\t'", true};
  if (options.format != InputFormat::automatic) return std::nullopt;
  const bool are_named = guess.are_named;
  constexpr const char* kOrElse =
      ", or " OPTION("--input-format=edges") " if they are edges after all";
  const bool is_sure = !guess.header;
  const bool has_fractions = !dialect.named && std::ranges::any_of(rows, [&](const SampleRow& row) {
    return !parse_whole_number(row[dialect.target]);
  });
  if (const Density density = density_of(rows, guess.header);
      density != Density::none && !are_named) {
    return Doubt{"this looks like a dense matrix, or edges in two long rows",
                 (density == Density::square ? "give " OPTION("--input-format=matrix")
                                             : "write one edge a line") +
                     std::string(kOrElse),
                 is_sure || has_fractions, true};
  }
  const bool of_numbers =
      is_sure && ((options.ids != Ids::names && ids_join_numbers(rows, dialect.named)) ||
                  (!dialect.named && numbers_differ_in_count(rows)));
  const auto [narrow, wide] =
      std::ranges::minmax(rows, {}, [](const SampleRow& row) { return row.fields.size(); });
  const bool has_extras =
      !are_named && narrow.fields.size() != wide.fields.size() && extra_in(rows) != nullptr;
  if (!of_numbers && !has_extras &&
      !pieces_are_sources(rows, {dialect.source, dialect.target}, !are_named))
    return std::nullopt;
  const char* cause = "a row looks like a source and a list of its targets";
  if (guess.is_in_memory()) return Doubt{cause, "give each target a row of its own"};
  const bool fails_anyway = has_fractions || wide.fields.size() > dialect.most_fields ||
                            (narrow.fields.size() < 2 && !options.skip_missing);
  return Doubt{
      cause, advice_on_lists(*guess.file, guess.header.has_value()) + (fails_anyway ? "" : kOrElse),
      of_numbers || fails_anyway || (has_extras && is_sure)};
}

}  // namespace pagerank::detail
