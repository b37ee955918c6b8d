// The matrix as side-by-side sweeps read it: a row of in-links for each node.
#pragma once

#include <vector>

#include "graph/src/matrix/matrix.hpp"

namespace pagerank::detail {

/// Rows run in the direction in which most links lead, which may be against the nodes' order.
struct LinkRows {
  static constexpr std::uint64_t kMostNodes = std::uint64_t{1} << 31;
  /// A kernel may look this many links past the last.
  static constexpr std::uint64_t kPadding = 32;

  explicit LinkRows(const Matrix& matrix);
  static std::uint64_t bytes_for(const Matrix& matrix);

  /// This is its own inverse.
  [[nodiscard]] std::uint64_t row_of(std::uint64_t node) const {
    return backwards ? count - 1 - node : node;
  }

  std::uint64_t count;
  bool backwards = false;
  Buffer<std::uint64_t> starts;  // Of each row's links, and the end of the last.
  /// Twice the source's row, plus 1 if a Gauss-Seidel sweep has its new share by then.
  Buffer<std::uint32_t> links;
  Buffer<double> chances;  // A link's weight over its source's total. Empty without weights.
  /// The same for each row's links to itself, which `links` leaves out. Empty if there are none.
  std::vector<double> loops;
  /// A rank over this is its share: the out-degree, or 1 with weights. 0 marks a dead end.
  Buffer<std::uint32_t> divisors;
  std::vector<Range> parts;  // Of the rows, a task each.
  std::vector<Range> waves;  // Of the parts.
};

}  // namespace pagerank::detail
