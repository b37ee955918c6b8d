// How an edge list is written.
#pragma once

#include <array>
#include <optional>
#include <string>

#include "formats/src/text/sample.hpp"

namespace pagerank::detail {

/// What an id such as NA, NULL or an empty field means.
enum class Missing : std::uint8_t { doubted, if_unquoted, always };

struct Dialect {
  Syntax syntax{};
  bool named = false;
  std::size_t source = 0;
  std::size_t target = 1;
  std::optional<std::size_t> weight{};  // This is set only if weights are wanted.
  std::optional<std::size_t> type{};    // Gephi's Directed or Undirected.
  DecimalMark decimal = DecimalMark::automatic;
  Missing missing = Missing::doubted;
  bool has_removals = false;  // The third column is 1 to add an edge, or -1 to take it away.
  /// More fields than this mean that a field with a separator in it was not quoted.
  std::size_t most_fields = SIZE_MAX;
  /// More than this may mean so.
  std::size_t usual_fields = SIZE_MAX;
  /// In a format with declared nodes, ids run from 1 to this.
  std::optional<std::uint64_t> last_id{};
  /// Unset if a comment mark always opens a comment. Else the marks that are known to open names.
  std::optional<std::string> marks_of_names{};
};

/// This describes what a line that opens with a comment mark is.
enum class Marked : std::uint8_t { comment, edge, unclear };
Marked judge_marked_line(const Record& record, const Dialect& dialect);

constexpr std::array<std::string_view, 15> kMissingSpellings{
    "",     "NA",   "N/A", "n/a",  "<NA>",  "NaN",     "nan",   "NULL",
    "null", "None", "\\N", "#N/A", "#REF!", "#VALUE!", "#NAME?"};
constexpr std::size_t kLongestMissing = 4;  // But for a spreadsheet's, which open with #.
bool means_missing(std::string_view field);
/// The warning for such an id that has become a node.
std::string doubt_of_missing(std::string_view id);

/// Watches for numbers such as 007 and 7, which become one node.
struct Padding {
  std::size_t shortest = SIZE_MAX;  // No id so far has had fewer digits.
  std::string longest_padded;

  void see(std::string_view id) {
    shortest = std::min(shortest, id.size());
    if (id[0] == '0' && id.size() > std::max<std::size_t>(1, longest_padded.size()) &&
        id[1] >= '0' && id[1] <= '9') [[unlikely]] {
      longest_padded = id;
    }
  }
  /// Returns an empty text if no two spellings can be of one number.
  [[nodiscard]] std::string warning() const;
};

}  // namespace pagerank::detail
