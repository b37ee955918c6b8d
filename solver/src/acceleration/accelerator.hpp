// Improves the ranks between two plain steps, by whichever cheap sweeps suit the graph. Only a
// plain step ever decides convergence, so the error bound is the plain iteration's. Every choice
// follows from the graph and the residuals so far, so that a resumed solve makes the same ones.
#pragma once

#include <optional>

#include "solver/src/acceleration/extrapolator.hpp"

namespace pagerank::detail {

template <class Real>
class Accelerator {
 public:
  Accelerator(Stepper<Real>& stepper, const Column<Real>& ranks, History& history);

  /// Call it after a plain step. Each sweep adds a residual and then calls `after_sweep`.
  void improve(const std::function<void()>& after_sweep);

 private:
  [[nodiscard]] bool wants_extrapolation() const;
  double extrapolate(Leg& leg);

  Stepper<Real>& stepper_;
  const Matrix& matrix_;
  const Column<Real>& ranks_;
  History& history_;
  bool extrapolator_fits_;
  std::optional<Extrapolator> extrapolator_;
};

}  // namespace pagerank::detail
