// The Extrapolator does reduced rank extrapolation.
//
// A cycle of sweeps gives the changes c[0], ..., c[n], and so the iterates
// x[i] = x + c[0] + ... + c[i]. The sweeps are linear. So for factors f that sum to 1, the sum of
// f[i] * x[i] is an iterate too, whose own change was the sum of f[i] * c[i]. The factors that make
// that change least in L2 cancel the slowest parts of the error. See A. Sidi, "Vector extrapolation
// methods with applications to solution of large systems of equations and to PageRank
// computations", Computers and Mathematics with Applications 56 (2008).
//
// Extrapolation only proposes a correction. The power step after it keeps the error bound.
#pragma once

#include <vector>

#include "solver/src/acceleration/change_sweeps.hpp"
#include "solver/src/acceleration/leg.hpp"

namespace pagerank::detail {

class Extrapolator {
 public:
  Extrapolator(const Sweeper& sweeper, std::unique_ptr<ChangeSweeps> sweeps);

  /// `units` are what 1 stands for in each vector's changes. Returns this process's totals.
  Each<Totals> run(Leg& leg, const Each<double>& units, const LastStep& step);

  bool skips_every_other_cycle = false;

 private:
  /// Calls `work(nodes, their values in each of the first changes)` in parallel.
  template <class Work>
  void over_changes(std::size_t count, Work work) const;
  /// Returns each vector's Gram matrix of the first changes.
  [[nodiscard]] Each<std::vector<double>> dot_products(std::size_t count) const;
  /// Adds the cycle to the correction. If the leg goes on, the first change becomes what the next
  /// cycle starts from.
  void end_cycle(std::size_t count, const Leg& leg, bool goes_on);

  const Sweeper& sweeper_;
  std::size_t width_;
  std::size_t nodes_;
  std::unique_ptr<ChangeSweeps> sweeps_;
  /// The correction is the sum of the leg's changes, up to the first of the present cycle.
  Buffer<float> correction_;
  bool has_skipped_ = false;  // It is set if the last cycle was left without extrapolation.
  /// Until the first cycle has ended, its first change stands in for the correction.
  bool has_correction_ = false;
};

}  // namespace pagerank::detail
