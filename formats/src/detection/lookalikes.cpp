// The rule for tables that would parse as edges, but are more likely something else. Each message
// names the flag that says they are edges after all.
#include <algorithm>
#include <set>

#include "formats/src/detection/guess.hpp"

namespace pagerank::detail {
namespace {

using SampleRows = std::span<const SampleRow>;

void refuse_adjacency_list(const TextInput& input, SampleRows rows) {
  std::set<std::size_t> widths;
  for (const SampleRow& row : rows) {
    const auto whole = [](const std::string& field) {
      return parse_whole_number(field).has_value();
    };
    if (row.fields.size() < 2 || !std::ranges::all_of(row.fields, whole)) continue;
    widths.insert(row.fields.size());
    if (widths.size() > 2 || (widths.size() == 2 && *widths.rbegin() > 4)) {
      input.refuse(row.line,
                   "the lines differ in length, as in an adjacency list; give "
                   "--input-format=adjacency, metis or edges");
    }
  }
}

/// As in "1;2,3" or "1: [2, 3]", which fall apart into names made of several numbers.
void refuse_lists_of_numbers(const TextInput& input, SampleRows rows, bool named) {
  const auto joins_numbers = [](std::string_view id) {
    return id.find_first_not_of("0123456789;:,|\t []") == std::string_view::npos && !id.empty() &&
           !parse_whole_number(id);
  };
  const auto is_list = [&](const SampleRow& row) {
    const bool source_has_mark =
        joins_numbers(row[0]) && row[0][0] != '[' &&
        (row[0].ends_with(':') || row[0].find_first_of(";|\t ") != std::string::npos);
    return !row.quoted[0] &&
           (source_has_mark || (parse_whole_number(row[0]) && joins_numbers(row[1])));
  };
  if (static_cast<std::size_t>(std::ranges::count_if(rows, is_list)) <=
      (named ? rows.size() / 2 : 0))
    return;
  input.refuse(
      std::ranges::find_if(rows, is_list)->line,
      "this looks like a source and a list of its targets; give --input-format=adjacency or edges");
}

void refuse_matrix(const TextInput& input, SampleRows rows) {
  const std::size_t width = rows[0].fields.size();
  bool only_bits = true;
  for (const SampleRow& row : rows) {
    if (row.fields.size() != width || !std::ranges::all_of(row.fields, looks_numeric)) return;
    for (const auto& field : row.fields)
      only_bits = only_bits && parse_whole_number(field).value_or(2) < 2;
  }
  const bool square = width == rows.size() && width >= (only_bits ? 3U : 5U);
  if (square || (width > 4 && width > rows.size())) {
    input.refuse(rows[0].line,
                 "this looks like a dense matrix, or edges in two long rows; write "
                 "one edge a line, or give --input-format=edges");
  }
}

/// As in "a -> b" or "a likes b". The first row may be an unknown header.
void refuse_middle_relation(const TextInput& input, SampleRows rows) {
  const SampleRow& last = rows.back();
  const bool arrow = last[1] == "->" || last[1] == "--" || last[1] == "=>";
  const bool constant =
      rows.size() > 2 && is_word(last[1]) &&
      std::ranges::all_of(rows.subspan(1), [&](const SampleRow& row) {
        return row[1] == last[1] && !row[2].starts_with('{') && is_word(row[2]) == is_word(row[0]);
      });
  if (last.fields.size() > 2 && (arrow || constant)) {
    input.refuse(last.line, fmt::format("{} looks like a relation between two nodes; give "
                                        "--columns=1,3 or --columns=1,2",
                                        excerpt(last[1])));
  }
}

/// Where semicolons separate, the comma is usually the decimal mark, and 1.500 is 1500.
void refuse_dotted_thousands(const TextInput& input, SampleRows rows, const Dialect& dialect) {
  for (const SampleRow& row : rows) {
    for (const std::size_t column : {dialect.source, dialect.target}) {
      if (dialect.named || !groups_thousands(row[column], '.')) continue;
      input.refuse(row.line, fmt::format("the dot in the id {} may mark thousands; give "
                                         "--ids=names or --decimal=point",
                                         excerpt(row[column])));
    }
    if (dialect.weight && dialect.decimal == DecimalMark::automatic &&
        groups_thousands(row[*dialect.weight], '.')) {
      input.refuse(row.line, fmt::format("the dot in {} may mark thousands; give --decimal=point "
                                         "or --decimal=comma",
                                         excerpt(row[*dialect.weight])));
    }
  }
}

}  // namespace

void refuse_lookalikes(Guess& guess) {
  const TextInput& input = guess.parsing.input;
  const ReadOptions& options = guess.parsing.options;
  const Dialect& dialect = guess.dialect;
  const SampleRows rows = guess.rows;
  if (rows.empty()) return;
  if (dialect.syntax.separator == ';' && options.decimal != DecimalMark::point) {
    refuse_dotted_thousands(input, rows, dialect);
  }
  if (!options.columns.empty()) return;
  if (dialect.source == 0 && dialect.target == 1) refuse_middle_relation(input, rows);
  if (guess.header) return;
  const SampleRow& top = rows[0];
  if (top.fields.size() > 3 && (top.fields.back() == "{}" || top.fields.back().starts_with("{'"))) {
    input.refuse(top.line,
                 "a name holds the separator; have NetworkX write it with delimiter='\\t'");
  }
  if (options.format != InputFormat::automatic) return;
  if (options.ids != Ids::names) refuse_lists_of_numbers(input, rows, dialect.named);
  if (dialect.named) return;
  refuse_adjacency_list(input, rows);
  refuse_matrix(input, rows);
}

}  // namespace pagerank::detail
