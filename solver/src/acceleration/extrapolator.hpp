// Follows the change of the ranks through a leg. Where changes shrink slowly, the last few are
// combined into the smallest one (reduced rank extrapolation).
#pragma once

#include <vector>

#include "solver/src/acceleration/change_sweeps.hpp"
#include "solver/src/acceleration/leg.hpp"
#include "solver/src/stepper.hpp"

namespace pagerank::detail {

class Extrapolator {
 public:
  static std::uint64_t bytes_needed(const Matrix& matrix, const SolveOptions& options);

  Extrapolator(Sweeper& sweeper, const SolveOptions& options);

  /// `unit` is what 1 stands for in a change. Returns the sum of this process's corrected ranks.
  Totals run(Leg& leg, double unit, const PlainStep& step);

 private:
  /// A buffer for the change with this place in a cycle.
  const Buffer<float>& change(std::size_t index);
  /// Of the first `count` changes. Empty if they are too nearly dependent.
  [[nodiscard]] std::vector<double> least_combination(std::size_t count) const;
  /// Adds the changes after the first to the correction, by their `gains`. If there are `factors`,
  /// it also replaces the first change by that combination of all, and returns its L1 norm.
  double add_changes(std::span<const double> gains, std::span<const double> factors);
  /// Leaves in changes_[0] what the next cycle starts from. Returns whether that is a combination,
  /// which it looks for only if it `tries`.
  bool end_cycle(std::size_t count, bool tries, Leg& leg, double unit);

  Sweeper& sweeper_;
  const Matrix& matrix_;
  const SolveOptions& options_;
  std::unique_ptr<ChangeSweeps> sweeps_;
  std::vector<Buffer<float>> changes_;
  /// The sum of the leg's changes, up to the first of the present cycle.
  Buffer<float> correction_;
  bool has_correction_ = false;  // Until then that first change stands in for it.
};

}  // namespace pagerank::detail
