// A leg is a run of cheap sweeps between two plain steps. This keeps its estimates of the residual,
// and says when to hand back to a plain step.
#pragma once

#include <functional>
#include <vector>

#include "solver/src/solution.hpp"
#include "solver/src/vector_kernels.hpp"

namespace pagerank::detail {

/// How far single precision can be trusted to follow a change down.
constexpr double kTrustedReduction = 1e-5;
/// With beta nearer to 1, some errors of Gauss-Seidel sweeps shrink too slowly for single precision
/// to extrapolate.
constexpr double kMostRelaxedBeta = 0.99;

/// Plain steps are sure to shrink the residual by beta each. Sweeps that do worse are given up.
inline bool has_fallen_behind(const History& history, double beta) {
  return history.l1_residual >
         4 * std::pow(beta, static_cast<double>(history.residuals.size() - 1));
}

class Leg {
 public:
  /// Starts from the plain step that is last in `history`.
  Leg(const SolveOptions& options, History& history, std::function<void()> after_sweep)
      : options_(options),
        residuals_(history.residuals),
        after_sweep_(std::move(after_sweep)),
        l1_(history.l1_residual),
        residual_(residuals_.back()),
        // A first step that changes little promises a second that changes as much less.
        shrink_(std::min(options.beta,
                         residuals_.size() == 1 ? l1_ : residual_ / residuals_.end()[-2])) {}

  /// Whether so many more plain steps are expected to be enough.
  [[nodiscard]] bool would_end_within(double steps) const {
    return residual_ * std::pow(shrink_, steps) <= epsilon_of(options_);
  }
  [[nodiscard]] bool worth_a_sweep() const {
    return has_room() && l1_ > floor_ && !would_converge(residual_);
  }
  /// Changes that shrink clearly more slowly than beta are following rounding errors.
  [[nodiscard]] bool has_stalled_since(double l1, std::size_t sweeps) const {
    return !(l1_ < l1 * std::pow((1 + options_.beta) / 2, sweeps));
  }
  /// For another sweep, and the plain step after it.
  [[nodiscard]] bool has_room() const { return residuals_.size() + 1 < options_.max_iterations; }
  /// Whether a plain step is expected to converge after a sweep with this residual.
  [[nodiscard]] bool would_converge(double residual) const {
    return residual * std::min(shrink_, most_left_) <= epsilon_of(options_);
  }

  /// A Gauss-Seidel sweep leaves a plain step less to change than it leaves its own next sweep.
  void expect_gauss_seidel() { most_left_ = 0.35; }
  /// Below this L1 norm, the sweeps would only follow their own rounding errors.
  void stop_at(double l1) { floor_ = std::max(floor_, l1); }

  /// `unit` is what 1 stands for in the sweep's change.
  void record(const Totals& change, double unit = 1) {
    const double residual = change.norm(options_.norm) * unit;
    shrink_ = residual_ > 0 ? residual / residual_ : 1;
    l1_ = change.norm(Norm::l1) * unit;
    residuals_.push_back(residual_ = residual);
    after_sweep_();
  }
  /// For a gain that took no sweep.
  void lower_to(double l1) {
    residual_ *= l1 / l1_;
    l1_ = l1;
  }

  [[nodiscard]] double l1() const { return l1_; }
  /// The last residual over the one before.
  [[nodiscard]] double shrink() const { return shrink_; }

 private:
  const SolveOptions& options_;
  std::vector<double>& residuals_;
  std::function<void()> after_sweep_;
  double l1_;
  double residual_;
  double shrink_;
  double floor_ = 0;
  double most_left_ = 1;
};

}  // namespace pagerank::detail
