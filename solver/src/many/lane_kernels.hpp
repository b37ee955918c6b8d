// The loops that take several vectors at once. A vector is a lane, and a node's row holds its share
// in every lane. In single precision that fills one cache line, so an edge costs one cache miss and
// two vector additions for sixteen vectors, where it would cost one miss for each.
#pragma once

#include <array>
#include <span>

#include "solver/src/many/link_rows.hpp"

namespace pagerank::detail {

constexpr std::size_t kVectorLanes = 16;
/// That are combined into one: the first of a cycle, and one for each of its sweeps.
constexpr std::size_t kMostChanges = 5;

template <class T>
struct alignas(kCacheLine) LaneRow : std::array<T, kVectorLanes> {};

/// Of ranks or changes, not of their shares.
struct LaneTotals {
  LaneRow<double> l1{};  // Of the change.
  LaneRow<double> sum{};
  LaneRow<double> on_dead_ends{};

  LaneTotals& operator+=(const LaneTotals& other) {
    for (std::size_t lane = 0; lane < kVectorLanes; ++lane) {
      l1[lane] += other.l1[lane];
      sum[lane] += other.sum[lane];
      on_dead_ends[lane] += other.on_dead_ends[lane];
    }
    return *this;
  }
};

/// Rank that reaches some rows by no link: each gets its part of the lane's amount.
struct Jumps {
  std::vector<std::uint32_t> rows;  // Ascending, and then one beyond all rows.
  std::vector<LaneRow<double>> parts;
  LaneRow<double> amount{};
};

/// In double precision this is a plain step from the ranks `old`. In single precision it is a
/// Gauss-Seidel sweep from one change to the next.
template <class T>
struct LaneSweep {
  LaneRow<double> to_each;
  const LinkRows& links;
  const std::array<Jumps, 2>& jumps;
  double beta;
  const LaneRow<T>* old;
  LaneRow<T>* next;
  bool adds_old;
};

/// changes[0] = the sum of to_change[i] * changes[i], and ranks += that of to_ranks[i] *
/// changes[i].
struct LaneCombination {
  const LinkRows& links;
  std::span<LaneRow<float>* const> changes;
  std::span<const LaneRow<float>> to_change;
  std::span<const LaneRow<float>> to_ranks;  // Empty: the ranks stay.
  LaneRow<double>* ranks;
  /// Negative ranks become 0, no change is written, and the totals are those of the ranks.
  bool ends_leg;
};

struct LaneKernels {
  LaneTotals (*step)(const LaneSweep<double>& job, Range rows);
  LaneTotals (*relax)(const LaneSweep<float>& job, Range rows);
  LaneTotals (*combine)(const LaneCombination& job, Range rows);
  /// For three changes or more, adds the products of every pair i <= j to products[i *
  /// changes.size() + j].
  void (*add_dot_products)(const LinkRows& links, std::span<LaneRow<float>* const> changes,
                           Range rows, LaneRow<double>* products);
};

/// Those that this processor can run, best first. All give the same bits.
std::vector<LaneKernels> runnable_lane_kernels();
/// The best. Only tests assign another.
LaneKernels& lane_kernels();

}  // namespace pagerank::detail
