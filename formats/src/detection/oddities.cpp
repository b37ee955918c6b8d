// The rule that warns of rows which can be read as edges, but seldom are.
#include "formats/src/detection/guess.hpp"

namespace pagerank::detail {
namespace {

/// Column names are words. Ids that all have digits or the marks of addresses are something else.
bool first_row_looks_like_header(std::span<const SampleRow> rows, const Dialect& dialect) {
  const auto is_code = [](std::string_view id) {
    return id.find_first_of("0123456789./:@") != std::string_view::npos;
  };
  const auto is_title = [&](std::string_view id) {
    const std::string name = column_name(id);
    return !is_code(name.ends_with('1') || name.ends_with('2') ? id.substr(0, id.size() - 1) : id);
  };
  const std::string_view source = rows[0][dialect.source];
  const std::string_view target = rows[0][dialect.target];
  const auto below = rows.subspan(1);
  const bool recurs = std::ranges::any_of(below, [&](const SampleRow& row) {
    return std::ranges::count(row.fields, source) + std::ranges::count(row.fields, target) != 0;
  });
  if (below.empty() || recurs || !is_title(source) || !is_title(target)) return false;
  const auto all_codes = [&](std::size_t column) {
    return !is_code(rows[0][column]) &&
           std::ranges::all_of(below, [&](const SampleRow& row) { return is_code(row[column]); });
  };
  // user1 and user2, Page_A and Page_B.
  const std::size_t stem = source.size() - 1;
  const bool numbered =
      source.size() > 1 && source.size() == target.size() &&
      source.substr(0, stem) == target.substr(0, stem) &&
      is_among(lower_case(fmt::format("{}{}", source.back(), target.back())), " 12 ab ") &&
      !below[0][dialect.source].starts_with(source.substr(0, stem));
  constexpr std::string_view kColumnWords =
      " id name node vertex user page url link title parent child head tail start end subject "
      "object "
      "item author paper actor person friend winner loser left right ";
  return numbered || all_codes(dialect.source) || all_codes(dialect.target) ||
         (is_among(column_name(source), kColumnWords) &&
          is_among(column_name(target), kColumnWords));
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
  if (guess.header || parsing.options.header || guess.counts.line != 0) return;
  const bool other_width =
      rows.size() > 2 && std::ranges::none_of(rows.subspan(1), [&](const SampleRow& row) {
        return row.fields.size() == rows[0].fields.size();
      });
  if (other_width || (dialect.named && first_row_looks_like_header(rows, dialect))) {
    parsing.warn("line {} is taken as an edge, but is unlike the rest; --header skips it",
                 rows[0].line);
  } else if (dialect.named) {
    parsing.note("no header (--header skips the first row)");
  }
}

}  // namespace pagerank::detail
