// Totals are sums over nodes, for each of the rank vectors that are swept together.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "base/src/flush_denormals.hpp"
#include "base/src/parallel.hpp"
#include "base/src/team.hpp"
#include "pagerank/solve.hpp"

namespace pagerank::detail {

/// A solve has a width: it sweeps one rank vector, or 8 or 16 side by side. Then a node's values in
/// all vectors lie together, and in single precision they fit one cache line. So following an edge
/// costs one cache miss for all of them.
constexpr std::size_t kSideBySide = 16;
constexpr std::size_t kFewSideBySide = 8;

/// An Each holds one item for each vector of the width.
template <class T>
using Each = std::vector<T>;

/// Each loop says which of the totals it fills in, and of what.
struct Totals {
  double l1 = 0;
  double squares = 0;
  double largest = 0;
  double on_dead_ends = 0;
  double sum = 0;  // This sum keeps the signs of the changes.
  double rank_sum = 0;

  Totals& operator+=(const Totals& other) {
    l1 += other.l1;
    squares += other.squares;
    largest = std::max(largest, other.largest);
    on_dead_ends += other.on_dead_ends;
    sum += other.sum;
    rank_sum += other.rank_sum;
    return *this;
  }
  [[nodiscard]] double norm(Norm which) const {
    return which == Norm::l2 ? std::sqrt(squares) : which == Norm::l1 ? l1 : largest;
  }
};

inline Each<Totals>& operator+=(Each<Totals>& totals, const Each<Totals>& others) {
  for (std::size_t vector = 0; vector < others.size(); ++vector) totals[vector] += others[vector];
  return totals;
}

inline Each<Totals> in_whole_team(Team& team, Each<Totals> totals) {
  if (team.size() > 1) totals[0] = team.sum(totals[0]);  // A team sweeps one vector.
  return totals;
}

/// All of the solver's arithmetic runs in here. It calls `work(item, totals, worker)` in parallel,
/// and adds up each vector's totals in an order that does not depend on the threads.
///
/// The rank of a node that nothing reaches fades towards 0, through the denormal numbers, on which
/// a processor is many times slower. They are far below any error bound, so they count as 0.
template <class Work>
Each<Totals> total_in_parallel(std::size_t count, std::size_t width, int threads, Work work) {
  std::vector<Totals> items(count * width);
  parallel_for(count, threads, [&](std::size_t item, int worker) {
    const FlushDenormals flushed;
    std::array<Totals, kSideBySide> own;  // Neighbours in `items` would share a cache line.
    work(item, own.data(), worker);
    std::copy_n(own.begin(), width, &items[item * width]);
  });
  Each<Totals> totals(width);
  for (std::size_t item = 0; item < count; ++item) {
    for (std::size_t vector = 0; vector < width; ++vector)
      totals[vector] += items[item * width + vector];
  }
  return totals;
}

constexpr std::uint64_t kNodePart = 4096;

/// Runs total_in_parallel() over parts of a run of nodes, with `work(nodes, totals, worker)`.
template <class Work>
Each<Totals> total_over_nodes(Range nodes, std::size_t width, int threads, Work work) {
  return total_in_parallel(ceil_div(nodes.size(), kNodePart), width, threads,
                           [&](std::size_t part, Totals* totals, int worker) {
                             const std::uint64_t first = nodes.begin + part * kNodePart;
                             work(nodes.overlap({first, first + kNodePart}), totals, worker);
                           });
}

}  // namespace pagerank::detail
