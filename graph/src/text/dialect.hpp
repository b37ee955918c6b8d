// Works out from the start of an edge list how it is written.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "graph/src/text/text_input.hpp"
#include "pagerank/load.hpp"

namespace pagerank::detail {

constexpr std::size_t kSampleBytes = 64 * kKiB;

struct Dialect {
  char separator = kWhitespace;
  bool named = false;
  std::size_t source = 0;
  std::size_t target = 1;
  std::optional<std::size_t> weight{};  // Only if weights are wanted.
  std::optional<std::size_t> type{};    // Gephi's Directed or Undirected.
  DecimalMark decimal = DecimalMark::automatic;
  /// More fields than this mean that a field with a separator in it was not quoted.
  std::size_t most_fields = SIZE_MAX;
  /// In a format with declared nodes, ids run from 1 to this.
  std::optional<std::uint64_t> last_id{};
};

/// A data record among the first of a file.
struct SampleRow {
  std::vector<std::string> fields;
  std::uint64_t line;  // Its last.

  [[nodiscard]] std::string_view operator[](std::size_t index) const {
    return index < fields.size() ? std::string_view(fields[index]) : std::string_view();
  }
};

char detect_separator(std::string_view sample);
std::vector<SampleRow> sample_rows(std::string_view sample, char separator);
/// Whether most of the rows have a word in one of the two columns.
bool mostly_words(std::span<const SampleRow> rows, std::size_t first, std::size_t second);
DecimalMark detect_decimal(std::span<const SampleRow> rows, std::size_t column);

/// Consumes any title and header, and adds to `notes` what it skipped or will ignore.
Dialect detect_dialect(TextInput& input, const ReadOptions& options,
                       std::vector<std::string>& notes);

}  // namespace pagerank::detail
