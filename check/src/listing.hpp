// A Listing has the scores of one list, and knows how much their printed digits have rounded away.
#pragma once

#include <array>
#include <climits>

#include "base/src/spool.hpp"
#include "pagerank/check.hpp"

namespace pagerank::detail {

struct Score {
  Node node = 0;
  /// The score was printed with an exponent if this is 1. The field is so wide to leave no padding.
  std::uint32_t has_exponent = 0;
  double value = 0;
};

/// Programs print a fixed number of decimals or of significant digits, but many drop zeros at the
/// end. So a score's own length proves little: in a file of 17 digits, "0.0" is exactly 0. The
/// longest scores show what the program kept.
class PrintedDigits {
 public:
  /// Takes note of the number's digits, and returns whether it has an exponent.
  bool note(std::string_view number);
  /// Returns half a unit of the last digit that the program would have printed, or 0 if nothing was
  /// printed.
  [[nodiscard]] double rounding_of(const Score& score) const;

 private:
  struct Longest {
    int decimals = INT_MIN;
    int significant = 0;
  };

  /// Numbers without and with an exponent are kept apart, as a spreadsheet gives the two forms
  /// different lengths.
  std::array<Longest, 2> longest_{};
};

struct Listing {
  Column<Score> spooled;  // The column may hold other lists' scores too.
  Range entries;
  PrintedDigits digits{};

  std::uint64_t unknown_ids = 0;
  std::string first_unknown_id{};
  Score highest_unknown{};
  std::uint64_t prose_lines = 0;

  /// Visits the listed nodes that the graph has, in the order of the list.
  template <class Visit>
  void for_each(Visit visit) const {
    spooled.scan(entries, [&](std::uint64_t, std::span<const Score> part) {
      for (const Score& score : part) visit(score);
    });
  }
};

/// Keeps the scores in `spool`, so that no number of lists outgrows a memory cap. `options` must
/// have `find` and `id`. Throws an Error if the list cannot be read, or holds no score.
Listing read_listing(const RankList& list, std::uint64_t nodes, const CheckOptions& options,
                     Spool& spool);

}  // namespace pagerank::detail
