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
  [[nodiscard]] std::vector<const float*> changes_at(std::uint64_t node, std::size_t count) const;
  [[nodiscard]] std::vector<float> least_combination(std::size_t count) const;
  template <class Real>
  void add_changes(const Column<Real>& ranks, std::span<const float> factors, double scale);

  const Matrix& matrix_;
  const SolveOptions& options_;
  Stepper<float> stepper_;
  std::vector<Column<float>> changes_;
};

/// The c that sums to 1 and minimises c' G c, for the upper triangle of a Gram matrix.
/// Empty if the vectors are too nearly dependent.
std::vector<double> minimal_combination(std::vector<double> gram, std::size_t size);

}  // namespace pagerank::detail
