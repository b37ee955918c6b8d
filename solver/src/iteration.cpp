// This is the one iteration loop, for one rank vector or for many side by side.
//
// A power step is r' = beta * M r + beta * D * d + (1 - beta) * t, where M follows a link, D is the
// rank on dead ends, d says where that goes, and t where teleports lead. It shrinks the L1
// distance of any two vectors by the factor beta or better. If r* is the exact solution,
// then |r' - r*| <= beta |r - r*| <= beta (|r - r'| + |r' - r*|), and so
//
//     |r' - r*| <= beta / (1 - beta) * |r' - r|.
//
// That holds wherever r came from. Only a power step may end a solve, so nothing that acceleration
// does between two of them can weaken the bound. Vigna's webgraph-rs stops by the same bound
// (algo/src/rank/pagerank.rs).
#include <cmath>

#include "base/src/fail.hpp"
#include "solver/src/acceleration/accelerator.hpp"
#include "solver/src/checkpoint.hpp"

namespace pagerank::detail {
namespace {

/// Estimates the iterations in all, if the residuals go on shrinking as they last did. Returns 0 if
/// they do not shrink.
std::uint64_t expected_iterations(const Solution& solution) {
  const SolveOptions& options = solution.options;
  const std::vector<double>& residuals = solution.history.residuals;
  if (options.iterations != 0) return options.iterations;
  if (residuals.size() < 2 || solution.is_complete()) return 0;
  const double more = std::log(epsilon_of(options) / residuals.back()) /
                      std::log(residuals.back() / residuals[residuals.size() - 2]);
  if (!(more > 0 && more < 1e9)) return 0;
  return std::min(options.max_iterations, residuals.size() + 1 + static_cast<std::uint64_t>(more));
}

template <class Real>
class Iteration {
 public:
  Iteration(Solutions solutions, const Strategy& strategy)
      : solutions_(solutions),
        first_(*solutions.front()),
        options_(first_.options),
        sweeper_(*first_.matrix, strategy),
        stepper_(sweeper_, solutions),
        accelerator_(stepper_) {
    if (strategy.width == 1) first_.ranks = stepper_.ranks();
    if (!options_.checkpoint.empty()) checkpoint_.emplace(first_);
  }

  void run() {
    start();
    while (!all_complete()) {
      record(stepper_.step());
      if (options_.accelerate) run_leg();
      save(stepper_.dead_end_ranks[0]);
      report_progress();
    }
    if constexpr (sizeof(Real) < sizeof(double)) refuse_drift();
  }

 private:
  [[nodiscard]] bool all_complete() const {
    return std::ranges::all_of(solutions_, &Solution::is_complete);
  }

  void start() {
    const bool resumed = checkpoint_ && checkpoint_->restore();
    if (!resumed) stepper_.start();
    const Each<double> sums = stepper_.load();
    if (resumed && std::isnan(first_.history.dead_end_rank)) {
      stepper_.normalise(sums);
    } else if (resumed) {  // Adding the dead ends up in another order could change the last bit.
      stepper_.dead_end_ranks[0] = first_.history.dead_end_rank;
    } else if (sweeper_.strategy().opens_with_leg) {
      run_leg();
    }
  }

  /// Applies the stopping rule. A vector that is complete keeps the ranks of this step, while
  /// others go on.
  void record(const Each<Totals>& changes) {
    std::vector<std::size_t> completed;
    for (std::size_t vector = 0; vector < solutions_.size(); ++vector) {
      Solution& solution = *solutions_[vector];
      if (solution.is_complete()) continue;
      History& history = solution.history;
      history.residuals.push_back(changes[vector].norm(options_.norm));
      history.l1_residual = changes[vector].l1;
      history.converged = history.residuals.back() <= epsilon_of(options_);
      if (solution.is_complete()) completed.push_back(vector);
    }
    if (completed.empty()) return;
    if (stepper_.width() > 1) stepper_.hand_over(completed);
    const SweepWork work = first_.matrix->team->sum(sweeper_.work());
    for (const std::size_t vector : completed) {
      solutions_[vector]->work =
          stepper_.width() == 1 ? work : work_of_one(work, *solutions_[vector]);
    }
  }

  /// The bytes of a sweep belong to no one of the vectors in it.
  static SweepWork work_of_one(const SweepWork& all, const Solution& solution) {
    const std::uint64_t sweeps = solution.history.residuals.size();
    return {{sweeps, sweeps * solution.matrix->facts.edges}, all.kernels, all.accelerations};
  }

  void save(double dead_end_rank) {
    if (!checkpoint_) return;
    first_.history.dead_end_rank = dead_end_rank;
    checkpoint_->save_if_due(first_.is_complete());
  }

  void run_leg() {
    accelerator_.improve([this] {
      // Sweeps from disk take too long to go unsaved until the next power step.
      if (!stepper_.ranks().in_memory()) save(NAN);
      report_progress();
    });
  }

  void report_progress() const {
    if (!options_.progress) return;
    const Solution& slowest = **std::ranges::max_element(
        solutions_, {}, [](const auto& solution) { return solution->history.residuals.size(); });
    tell(options_.progress, "iterating", slowest.history.residuals.size(),
         expected_iterations(slowest));
  }

  /// A float cannot add up a very great number of in-links, and may still seem to converge.
  void refuse_drift() {
    const double sum = stepper_.load()[0];
    if (std::abs(sum - 1) <= kMostDrift) return;
    fail<InputError>(
        "single precision is too coarse for this graph and beta: the ranks sum to "
        "{:.6f}; use double precision",
        sum);
  }

  Solutions solutions_;
  Solution& first_;
  const SolveOptions& options_;
  Sweeper sweeper_;
  Stepper<Real> stepper_;
  Accelerator<Real> accelerator_;
  std::optional<Checkpoint> checkpoint_;
};

}  // namespace

void iterate(Solutions solutions, const Strategy& strategy) {
  if (solutions.front()->options.precision == Precision::float64) {
    Iteration<double>(solutions, strategy).run();
  } else {
    Iteration<float>(solutions, strategy).run();
  }
}

}  // namespace pagerank::detail
