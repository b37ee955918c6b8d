#include "formats/src/lookalikes.hpp"

#include <algorithm>
#include <set>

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

void refuse_lookalikes(const TextInput& input, SampleRows rows, bool has_header,
                       const Dialect& dialect, const ReadOptions& options) {
  if (rows.empty()) return;
  if (dialect.separator == ';' && options.decimal != DecimalMark::point) {
    refuse_dotted_thousands(input, rows, dialect);
  }
  if (!options.columns.empty()) return;
  if (dialect.source == 0 && dialect.target == 1) refuse_middle_relation(input, rows);
  if (options.format == InputFormat::automatic && !has_header && !dialect.named) {
    refuse_adjacency_list(input, rows);
    refuse_matrix(input, rows);
  }
}

}  // namespace pagerank::detail
