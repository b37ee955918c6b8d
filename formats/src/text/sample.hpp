// A sample is the first rows of a table. These functions tell what it shows of how the table is
// written.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "formats/src/text/text_input.hpp"
#include "pagerank/load.hpp"

namespace pagerank::detail {

constexpr std::size_t kSampleBytes = 64 * kKiB;
constexpr std::size_t kSampleRows = 200;
constexpr std::size_t kMostTitleRows = 8;
constexpr std::string_view kIdNames = " id nodeid node vertex vertexid name ";

struct SampleRow {
  std::vector<std::string> fields;
  std::uint64_t line = 0;  // This is the number of the row's last line.
  std::vector<bool> quoted{};
  std::size_t cells = 0;  // The cells include the empty fields at the end.

  [[nodiscard]] std::string_view operator[](std::size_t index) const {
    return index < fields.size() ? std::string_view(fields[index]) : std::string_view();
  }
  [[nodiscard]] std::span<const std::string> fields_from(std::size_t first) const {
    return std::span(fields).subspan(std::min(first, fields.size()));
  }
};
using SampleRows = std::span<const SampleRow>;

/// Returns `syntax` with the separator that suits the sample.
Syntax detect_separator(std::string_view sample, Syntax syntax = {});
/// Returns the syntax of the input. The separator comes from the options, or else from Excel's
/// "sep=;" line, which is consumed, or else from the sample.
Syntax choose_syntax(TextInput& input, const ReadOptions& options);

/// The sample leaves out comments and blank rows. Nothing is consumed.
std::vector<SampleRow> sample_rows(std::string_view sample, const Syntax& syntax);
std::vector<SampleRow> sample_rows(TextInput& input, const Syntax& syntax);
void skip_through(TextInput& input, const SampleRow& row, const Syntax& syntax);

bool is_word(std::string_view field);
bool numeric_edge(const SampleRow& row);
/// Tells whether most of the rows have a word in one of the two columns.
bool mostly_words(SampleRows rows, std::size_t first, std::size_t second);
/// Tells whether the column counts up from 0 or 1. There must be at least one row.
bool numbers_the_rows(SampleRows rows, std::size_t column);
/// Returns `mark` unless it is `automatic`, and then the first mark that a number in the column
/// proves, if any does.
DecimalMark settle_decimal(DecimalMark mark, SampleRows rows, std::size_t column);

/// Returns the text in lower case, and without punctuation.
std::string bare_letters(std::string_view text);
/// Returns the bare letters of a header's field, without a suffix such as ":float" or "(Person)".
std::string column_name(std::string_view field);
/// Returns the column whose column_name() comes first in `names`, which is a list like " a b c ".
std::optional<std::size_t> find_column(const SampleRow& header, std::string_view names);

}  // namespace pagerank::detail
