// The rule that warns of rows which can be read as edges, but seldom are.
#include <set>

#include "formats/src/detection/guess.hpp"

namespace pagerank::detail {
namespace {

bool first_row_is_odd(std::span<const SampleRow> rows, const Dialect& dialect) {
  const auto below = rows.subspan(1);
  const auto as_wide = [&](const SampleRow& row) {
    return row.fields.size() == rows[0].fields.size();
  };
  if (below.size() > 1 && !rows[0][2].starts_with('#') && std::ranges::none_of(below, as_wide))
    return true;
  // Column names are words, and addresses or codes are not.
  const auto differs = [&](std::size_t column) {
    const auto is_code = [&](const SampleRow& row) {
      return row[column].find_first_of("0123456789./:@") != std::string_view::npos;
    };
    return !is_code(rows[0]) && std::ranges::all_of(below, is_code);
  };
  return dialect.named && !below.empty() && differs(dialect.source) && differs(dialect.target);
}

/// Two columns that look more like the ends of edges than those that were chosen.
void warn_of_unlikely_columns(const Guess& guess, bool ends_are_named) {
  constexpr std::size_t kMostColumns = 12;
  const std::span<const SampleRow> rows = guess.rows;
  const Dialect& dialect = guess.dialect;
  const std::size_t width = std::min(rows[0].fields.size(), kMostColumns);
  const Likeness chosen = likeness(rows, dialect.source, dialect.target);
  if (width < 3 || rows.size() < 3 || (chosen.of_one_kind && chosen.shared != 0)) return;
  const auto may_be_end = [&](std::size_t column) {
    if (column == guess.weight_column && (ends_are_named || !guess.header))
      return is_word(rows[0][column]);
    std::set<std::string_view> values;
    for (const SampleRow& row : rows) values.insert(row[column]);
    return 2 * values.size() > std::min<std::size_t>(rows.size(), 20);
  };
  for (std::size_t source = 0; source < width; ++source) {
    for (std::size_t target = source + 1; target < width; ++target) {
      const Likeness other = likeness(rows, source, target);
      if (!other.of_one_kind || 5 * other.shared < rows.size() || !may_be_end(source) ||
          !may_be_end(target))
        continue;
      return guess.parsing.warn(
          "columns {0} and {1} look more like the ends of edges; --columns={0},{1} takes them",
          source + 1, target + 1);
    }
  }
  if (guess.header && !ends_are_named && (!chosen.of_one_kind || width > 3))
    guess.parsing.warn(
        "the header does not say which columns hold the edge; check the first edge, or give "
        "--columns");
}

bool sources_number_the_rows(std::span<const SampleRow> rows, const Dialect& dialect) {
  const auto first = parse_whole_number(rows[0][dialect.source]).value_or(2);
  if (rows.size() < 3 || first > 1) return false;
  bool is_path = true;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    if (parse_whole_number(rows[i][dialect.source]) != first + i) return false;
    is_path = is_path && (i + 1 == rows.size() ||
                          parse_whole_number(rows[i][dialect.target]) == first + i + 1);
  }
  return !is_path && (dialect.named || rows[0].fields.size() > 2);
}

}  // namespace

void warn_of_odd_rows(Guess& guess) {
  const Parsing& parsing = guess.parsing;
  const Dialect& dialect = guess.dialect;
  const std::span<const SampleRow> rows = guess.rows;
  if (rows.empty()) return;
  const bool ends_are_named = guess.header && names_both_ends(*guess.header);
  if (!ends_are_named && parsing.options.columns.empty() &&
      sources_number_the_rows(rows, dialect)) {
    parsing.warn("the sources look like row numbers; {}",
                 rows[0].fields.size() > dialect.target + 1
                     ? fmt::format("--columns={},{} takes the next two columns", dialect.target + 1,
                                   dialect.target + 2)
                     : "a table of titles belongs in --labels");
  }
  if (parsing.options.columns.empty() && parsing.reading.warnings.empty())
    warn_of_unlikely_columns(guess, ends_are_named);
  if (guess.header || parsing.options.header || guess.counts.line != 0) return;
  if (first_row_is_odd(rows, dialect)) {
    parsing.warn("line {} is taken as an edge, but is unlike the rest; --header skips it",
                 rows[0].line);
  } else if (dialect.named) {
    parsing.reading.possible_header = rows[0].line;
    parsing.note("no header (--header skips the first row)");
  }
}

}  // namespace pagerank::detail
