// A Dialect says how an edge list is written.
#pragma once

#include <array>
#include <optional>
#include <string>

#include "formats/src/text/sample.hpp"

namespace pagerank::detail {

/// An id such as NA or NULL is either a name that gets a warning, or a missing value unless it is
/// quoted, or a missing value under --skip-missing.
enum class Missing : std::uint8_t { doubted, if_unquoted, always };

struct Dialect {
  Syntax syntax{};
  bool named = false;
  std::size_t source = 0;
  std::size_t target = 1;
  std::optional<std::size_t> weight{};  // This is set only if weights are wanted.
  std::optional<std::size_t> type{};    // Gephi's Type column says Directed or Undirected.
  DecimalMark decimal = DecimalMark::automatic;
  Missing missing = Missing::doubted;
  bool has_removals = false;  // The third column is 1 to add an edge, or -1 to take it away.
  /// More fields than this mean that a field with a separator in it was not quoted.
  std::size_t most_fields = SIZE_MAX;
  /// A row with more fields than this may have an unquoted separator in a name, and gets a warning.
  std::size_t usual_fields = SIZE_MAX;
  /// In a format with declared nodes, ids run from 1 to this.
  std::optional<std::uint64_t> last_id{};
  /// These comment marks are known to open names. The value is unset if a comment mark always opens
  /// a comment.
  std::optional<std::string> marks_of_names{};
};

/// A line that opens with a comment mark may be a comment or an edge, or it may be unclear which.
enum class Marked : std::uint8_t { comment, edge, unclear };
Marked judge_marked_line(const Record& record, const Dialect& dialect);

constexpr std::array<std::string_view, 15> kMissingSpellings{
    "",     "NA",   "N/A", "n/a",  "<NA>",  "NaN",     "nan",   "NULL",
    "null", "None", "\\N", "#N/A", "#REF!", "#VALUE!", "#NAME?"};
/// No spelling of a missing value is longer than this, except a spreadsheet's errors, which open
/// with #.
constexpr std::size_t kLongestMissing = 4;
bool means_missing(std::string_view field);
/// Returns the warning for an id that may mean a missing value and has become a node.
std::string doubt_of_missing(std::string_view id);

/// Padding watches for numbers such as 007 and 7, which become one node.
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
