// The ranks of several personalizations side by side, and the plain step for all of them.
#pragma once

#include <functional>

#include "solver/src/many/lane_kernels.hpp"
#include "solver/src/solution.hpp"

namespace pagerank::detail {

/// One for each lane that is in use. They differ in their personalization alone.
using Solutions = std::span<const std::shared_ptr<Solution>>;

/// Teleports are in proportion to a lane's sum, so the ranks need not sum to 1 until they are
/// taken.
class LaneStepper {  // NOLINT(*.Padding): there is only one.
 public:
  explicit LaneStepper(const Matrix& matrix);
  static std::uint64_t bytes_for(const Matrix& matrix);

  void start(Solutions solutions);
  void step();
  /// Gives each of these lanes' solutions its ranks.
  void take(Solutions solutions, std::span<const std::size_t> lanes) const;

  /// What a sweep needs to follow a vector with these totals.
  template <class T>
  LaneSweep<T> sweep_of(const LaneTotals& of_old, const LaneRow<T>* old, LaneRow<T>* next);
  /// In parallel. The totals do not depend on the threads.
  LaneTotals for_parts(Range parts, const std::function<LaneTotals(std::size_t part)>& work) const;
  LaneTotals for_rows(const std::function<LaneTotals(Range rows)>& work) const;

  const LinkRows links;
  Buffer<LaneRow<double>> shares;
  Buffer<LaneRow<double>> old_shares;  // Those before the last step.
  LaneTotals totals;                   // Of the ranks, with the L1 norm of the last step.
  LaneTotals old_totals;

 private:
  void list_jumps(Jumps& jumps, Solutions solutions, NodeValues SolveOptions::*values) const;

  int threads_;
  double beta_ = 0;
  bool has_dangling_ = false;
  std::array<Jumps, 2> jumps_;      // By the personalizations, and from dead ends.
  LaneRow<double> uniform_part_{};  // 1 / N in lanes without a personalization.
};

}  // namespace pagerank::detail
