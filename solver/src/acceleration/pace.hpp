// The Pace keeps an accelerated solve from taking much more than twice the sweeps of the power
// iteration.
//
// Many graphs have several parts that rank never leaves. The power iteration gives each such part
// its right total from the start, and may then converge quickly however near to 1 beta is.
// Gauss-Seidel sweeps and narrow shares upset those totals, which later sweeps mend by only the
// factor beta each. So a solve that is overdue starts again without them. From then on every other
// cycle of extrapolation is left as it is. All sweeps then multiply by the same matrix, so those
// cycles alone do the work of the power iteration.
//
// Only rounding to single precision can still do harm, by disturbing a ring of equal ranks. A solve
// that is stuck on such a disturbance starts a last time, with power steps alone.
#pragma once

#include <cmath>

#include "solver/src/solution.hpp"

namespace pagerank::detail {

enum class Standing : std::uint8_t { on_time, overdue, stuck };

/// The Pace judges by the residuals alone, so a solve that resumes from a checkpoint stands as it
/// did.
class Pace {
 public:
  explicit Pace(const Solution& solution)
      : residuals_(solution.history.residuals), options_(solution.options) {}

  Standing standing() {
    for (; judged_ < residuals_.size(); ++judged_) {
      // Another start needs room for at least as many sweeps as it discards.
      if (judged_ < changed_at_ + 2 * kWindow || 2 * judged_ > options_.max_iterations) continue;
      const bool is_on_time = standing_ == Standing::on_time;
      if (standing_ == Standing::stuck || !(is_on_time ? is_overdue() : is_stuck())) continue;
      standing_ = is_on_time ? Standing::overdue : Standing::stuck;
      changed_at_ = judged_ + 1;
    }
    return standing_;
  }

  /// Tells whether that sweep or a later one has changed the standing. The first sweep has the
  /// number 1.
  bool has_changed_since(std::size_t sweep) {
    return standing() != Standing::on_time && changed_at_ >= sweep;
  }

 private:
  /// Extrapolation gains in bursts, so the pace is taken over more than a cycle.
  static constexpr std::size_t kWindow = 10;
  /// With the default beta, Gauss-Seidel sweeps on real graphs need about half as many.
  static constexpr double kMostSweepsADigit = 7;

  [[nodiscard]] double shrinking_over(std::size_t sweeps) const {
    return residuals_[judged_] / residuals_[judged_ - sweeps];
  }

  /// Tells whether the residual would miss epsilon even at twice the present pace. The solve may
  /// take kMostSweepsADigit sweeps for each digit of epsilon, and always at least two more from
  /// now.
  [[nodiscard]] bool is_overdue() const {
    const double allowed = -kMostSweepsADigit * std::log10(epsilon_of(options_));
    const double windows = 2 * std::max(allowed - static_cast<double>(judged_), 2.0) / kWindow;
    return std::isfinite(allowed) &&
           residuals_[judged_] * std::pow(shrinking_over(kWindow), windows) > epsilon_of(options_);
  }

  /// With a lower beta, waiting for the disturbance to fade is cheaper than another start. A long
  /// solve has long pauses between its bursts, and more to lose.
  [[nodiscard]] bool is_stuck() const {
    const std::size_t sweeps = std::max(2 * kWindow, (judged_ - changed_at_) / 4);
    return options_.beta > 0.99 && residuals_[judged_] < std::numeric_limits<float>::epsilon() &&
           shrinking_over(sweeps) > std::pow(options_.beta, 1.5 * static_cast<double>(sweeps));
  }

  const std::vector<double>& residuals_;
  const SolveOptions& options_;
  Standing standing_ = Standing::on_time;
  std::size_t judged_ = 0;      // `standing_` is based on so many residuals.
  std::size_t changed_at_ = 0;  // There were so many residuals when `standing_` last changed.
};

}  // namespace pagerank::detail
