// Works out from the start of an edge list how it is written.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "formats/src/text/sample.hpp"

namespace pagerank::detail {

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
  /// The last number of the first row, if that row could be "nodes edges" instead of an edge.
  std::optional<std::uint64_t> possible_count{};
};

/// Consumes any title and header, and adds to `notes` what it skipped or will ignore.
Dialect detect_dialect(TextInput& input, const ReadOptions& options,
                       std::vector<std::string>& notes);

}  // namespace pagerank::detail
