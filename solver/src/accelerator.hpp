// Between two plain steps, carries the iteration on in single precision, on the change of the
// ranks instead of the ranks. A change is small, so its rounding errors are too. Where changes
// shrink slowly, the last few are combined into the smallest one (reduced rank extrapolation).
// Only a plain step ever decides convergence, so the error bound is the plain iteration's.
#pragma once

#include <vector>

#include "solver/src/stepper.hpp"

namespace pagerank::detail {

class Accelerator {
 public:
  static std::uint64_t bytes_needed(const Matrix& matrix);

  Accelerator(Sweeper& sweeper, const SolveOptions& options);

  /// Where a plain step leaves its change.
  [[nodiscard]] const Column<float>& change() const { return changes_[0]; }

  /// Improves `ranks`, whose last plain step changed them by `last`, and adds a residual for each
  /// sweep. Returns false if it left them alone.
  template <class Real>
  bool improve(const Column<Real>& ranks, const Totals& last, std::vector<double>& residuals);

 private:
  [[nodiscard]] bool worth_a_sweep(const std::vector<double>& residuals) const;
  void rescale();
  /// Returns how many of `changes_` are filled.
  std::size_t sweep_cycle(std::vector<double>& residuals);
  /// Where a combination of the changes is smaller than the newest, puts it in changes_.back() and
  /// returns how much of each change the ranks are to get. Else returns nothing.
  std::vector<float> extrapolate(std::size_t count);
  [[nodiscard]] std::vector<float> least_combination(std::size_t count) const;
  [[nodiscard]] std::vector<const float*> changes_at(std::uint64_t node, std::size_t count) const;
  /// Returns the new sum of this process's ranks.
  template <class Real>
  long double add_changes(const Column<Real>& ranks, std::span<const float> factors);

  const Matrix& matrix_;
  const SolveOptions& options_;
  Stepper<float> stepper_;
  std::vector<Column<float>> changes_;

  double unit_ = 1;      // What 1 in `changes_` stands for.
  double l1_ = 0;        // Of the newest change, in that unit.
  double residual_ = 0;  // Its chosen norm.
  double shrink_ = 1;    // The last residual over the one before.
  double floor_ = 0;
};

}  // namespace pagerank::detail
