// A leg is a run of cheap sweeps between two power steps. The Leg keeps each vector's estimate of
// its residual, and says when to hand back to a power step.
#pragma once

#include <functional>
#include <limits>
#include <vector>

#include "solver/src/solution.hpp"
#include "solver/src/totals.hpp"

namespace pagerank::detail {

class Leg {
 public:
  /// Starts from the power step that is last in the histories, if any. `rounding` is that of the
  /// ranks.
  Leg(Solutions solutions, double rounding, std::function<void()> after_sweep)
      : options_(solutions.front()->options), after_sweep_(std::move(after_sweep)) {
    for (const auto& solution : solutions) {
      std::vector<double>& residuals = solution->history.residuals;
      // The first ranks count as a change from 0, whose norm is 1.
      const std::size_t steps = residuals.size();
      const double l1 = steps > 0 ? solution->history.l1_residual : 1;
      const double residual = steps > 0 ? residuals.back() : 1;
      const double shrink = steps > 1 ? residual / residuals[steps - 2] : l1;
      // The first residual is at most 2, and power steps are sure to shrink it by beta each. Legs
      // that have left twice as much are given up.
      const bool behind = l1 > 4 * std::pow(options_.beta, static_cast<double>(steps) - 1);
      vectors_.push_back({&residuals, !solution->is_complete() && !behind && l1 > rounding, l1,
                          residual, std::min(options_.beta, shrink), rounding, l1});
      vectors_.back().takes_part &= has_room(vectors_.back());
    }
  }

  /// Tells whether some vector is expected to need more power steps than a leg costs.
  [[nodiscard]] bool worth_starting() const {
    return std::ranges::any_of(vectors_, [this](const Vector& one) {
      const double left = std::pow(one.shrink, kStepsALegCosts);
      return one.takes_part && one.residual * left > epsilon_of(options_) &&
             one.l1 * left > one.floor;
    });
  }
  /// Tells whether another sweep is worth its cost, if the residuals can be multiplied by `hoped`
  /// without one.
  [[nodiscard]] bool worth_a_sweep(double hoped = 1) const {
    const auto lacks_room = [this](const Vector& one) { return one.takes_part && !has_room(one); };
    return std::ranges::none_of(vectors_, lacks_room) &&
           std::ranges::any_of(vectors_, [&](const Vector& one) {
             return one.takes_part && one.l1 > one.floor &&
                    !would_converge(one, one.residual * hoped);
           });
  }
  [[nodiscard]] bool has_room() const { return has_room(vectors_[0]); }
  /// Tells whether a power step is expected to converge after a sweep of the one vector with this
  /// residual.
  [[nodiscard]] bool would_converge(double residual) const {
    return would_converge(vectors_[0], residual);
  }

  /// Ends the leg, so that no further sweep counts as worth its cost.
  void give_up() { limit_to(std::numeric_limits<double>::max()); }
  /// Once a change has shrunk by `reduction`, the sweeps would only follow their own rounding.
  void limit_to(double reduction) {
    for (Vector& one : vectors_) one.floor = std::max(one.floor, one.l1 * reduction);
  }

  /// `units` are what 1 stands for in each vector's change.
  void record(const Each<Totals>& changes, const Each<double>& units) {
    for (std::size_t vector = 0; vector < vectors_.size(); ++vector) {
      Vector& one = vectors_[vector];
      if (!one.takes_part) continue;
      const double residual = changes[vector].norm(options_.norm) * units[vector];
      one.shrink = one.residual > 0 ? residual / one.residual : 1;
      one.l1 = changes[vector].l1 * units[vector];
      one.residuals->push_back(one.residual = residual);
    }
    ++sweeps_since_review_;
    after_sweep_();
  }
  /// Takes changes that came without a sweep, of which only the L1 norms are known.
  void replace(const Each<Totals>& changes, const Each<double>& units) {
    for (std::size_t vector = 0; vector < vectors_.size(); ++vector) {
      Vector& one = vectors_[vector];
      if (!one.takes_part || one.l1 == 0) continue;
      const double l1 = changes[vector].l1 * units[vector];
      one.residual *= l1 / std::exchange(one.l1, l1);
    }
  }

  /// Ends the leg for each vector that it can improve no more. Changes that shrink clearly more
  /// slowly than beta, in two reviews in a row, have stalled on rounding errors.
  void review() {
    const double most_left =
        std::pow((1 + options_.beta) / 2, std::exchange(sweeps_since_review_, 0));
    for (Vector& one : vectors_) {
      one.stalls = one.l1 < std::exchange(one.reviewed_l1, one.l1) * most_left ? 0 : one.stalls + 1;
      one.takes_part = one.takes_part && one.stalls < 2 && one.l1 > one.floor && has_room(one);
    }
  }

  [[nodiscard]] bool takes_part(std::size_t vector) const {
    return vector < vectors_.size() && vectors_[vector].takes_part;
  }
  [[nodiscard]] double l1(std::size_t vector) const { return vectors_[vector].l1; }

 private:
  struct Vector {
    std::vector<double>* residuals;
    bool takes_part;
    double l1;
    double residual;  // The residual is in the norm of the options.
    double shrink;    // This ratio is the last residual over the one before.
    double floor;     // The leg ends when the L1 norm has fallen to this.
    double reviewed_l1;
    int stalls = 0;
  };

  /// Tells whether the limit on iterations allows another sweep, and the power step after it.
  [[nodiscard]] bool has_room(const Vector& one) const {
    return one.residuals->size() + 1 < options_.max_iterations;
  }
  [[nodiscard]] bool would_converge(const Vector& one, double residual) const {
    return residual * std::min(one.shrink, 1.0) <= epsilon_of(options_);
  }

  const SolveOptions& options_;
  std::function<void()> after_sweep_;
  std::vector<Vector> vectors_;
  int sweeps_since_review_ = 0;
};

}  // namespace pagerank::detail
