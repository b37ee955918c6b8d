// The one iteration loop.
#include <algorithm>
#include <cmath>

#include "base/src/fail.hpp"
#include "solver/src/acceleration/accelerator.hpp"
#include "solver/src/checkpoint.hpp"

namespace pagerank {
namespace detail {
namespace {

/// Sorts, adds up repeated nodes and scales to a sum of 1.
void normalise(NodeValues& values, std::uint64_t nodes, const char* what) {
  if (values.empty()) return;
  long double total = 0;
  for (const auto& [node, value] : values) {
    if (node >= nodes) fail<OptionError>("{}: there is no node {}", what, node);
    if (!std::isfinite(value) || value < 0)
      fail<OptionError>("{}: node {} has {}", what, node, value);
    total += value;
  }
  if (total == 0) fail<OptionError>("{}: all values are zero", what);
  if (!std::is_sorted(values.begin(), values.end())) std::sort(values.begin(), values.end());
  std::size_t kept = 0;
  for (const auto& [node, value] : values) {
    const auto part = static_cast<double>(value / total);
    if (kept != 0 && values[kept - 1].first == node) {
      values[kept - 1].second += part;
    } else {
      values[kept++] = {node, part};
    }
  }
  values.resize(kept);
}

template <class Real>
class Iteration {
 public:
  explicit Iteration(Solution& solution)
      : matrix_(*solution.matrix),
        options_(solution.options),
        history_(solution.history),
        sweeper_(matrix_),
        stepper_(sweeper_, options_),
        ranks_(solution.ranks.emplace<Column<Real>>(sweeper_.make_vector<Real>())) {
    if (options_.accelerate) accelerator_.emplace(stepper_, ranks_, history_);
    if (!options_.checkpoint.empty()) checkpoint_.emplace(solution);
  }

  SweepWork run() {
    start();
    while (!done()) {
      const Totals totals = stepper_.step(ranks_);
      history_.residuals.push_back(totals.norm(options_.norm));
      history_.l1_residual = totals.norm(Norm::l1);
      history_.converged = history_.residuals.back() <= epsilon_of(options_);
      if (!done() && accelerator_) accelerator_->improve([this] { after_cheap_sweep(); });
      history_.dead_end_rank = stepper_.dead_end_rank;
      if (checkpoint_) checkpoint_->save_if_due(done());
      report_progress();
    }
    if constexpr (sizeof(Real) < sizeof(double)) refuse_drift();
    return matrix_.team->sum(sweeper_.work());
  }

 private:
  void start() {
    const bool resumed = checkpoint_ && checkpoint_->restore();
    if (!resumed) fill_ranks(matrix_, ranks_, first_ranks_of(matrix_, options_));
    const double sum = stepper_.load(ranks_);
    if (resumed && std::isnan(history_.dead_end_rank)) {
      stepper_.normalise(ranks_, sum);
    } else if (resumed) {  // Adding the dead ends up in another order could change the last bit.
      stepper_.dead_end_rank = history_.dead_end_rank;
    }
  }

  /// Sweeps from disk take too long to go unsaved until the next plain step.
  void after_cheap_sweep() {
    if (checkpoint_ && !ranks_.in_memory()) {
      history_.dead_end_rank = NAN;
      checkpoint_->save_if_due(false);
    }
    report_progress();
  }

  void report_progress() const {
    tell(options_.progress, "iterating", history_.residuals.size(), expected_iterations());
  }

  /// A float cannot add up a very great number of in-links, and may still seem to converge.
  void refuse_drift() {
    const double sum = stepper_.load(ranks_);
    if (std::abs(sum - 1) <= kMostDrift) return;
    fail<InputError>(
        "single precision is too coarse for this graph and beta: the ranks sum to "
        "{:.6f}; use double precision",
        sum);
  }

  [[nodiscard]] bool done() const { return history_.is_complete(options_); }

  /// If the residuals go on shrinking as they last did. 0 if they do not shrink.
  [[nodiscard]] std::uint64_t expected_iterations() const {
    const std::vector<double>& residuals = history_.residuals;
    if (options_.iterations != 0) return options_.iterations;
    if (residuals.size() < 2 || done()) return 0;
    const double more = std::log(epsilon_of(options_) / residuals.back()) /
                        std::log(residuals.back() / residuals[residuals.size() - 2]);
    if (!(more > 0 && more < 1e9)) return 0;
    return std::min(options_.max_iterations,
                    residuals.size() + 1 + static_cast<std::uint64_t>(more));
  }

  const Matrix& matrix_;
  const SolveOptions& options_;
  History& history_;
  Sweeper sweeper_;
  Stepper<Real> stepper_;
  const Column<Real>& ranks_;
  std::optional<Accelerator<Real>> accelerator_;
  std::optional<Checkpoint> checkpoint_;
};

}  // namespace

std::shared_ptr<Solution> begin_solution(const Graph& graph, SolveOptions options) {
  normalise(options.personalization, graph.nodes(), "personalization");
  normalise(options.start, graph.nodes(), "start");
  normalise(options.dangling, graph.nodes(), "dangling");
  return std::make_shared<Solution>(Solution{GraphAccess::matrix(graph), std::move(options)});
}

void iterate(Solution& solution) {
  solution.history = {};
  solution.work = solution.options.precision == Precision::float64
                      ? Iteration<double>(solution).run()
                      : Iteration<float>(solution).run();
}

Ranking finish_solution(std::shared_ptr<Solution> solution) {
  // The ranking may outlive what these refer to.
  solution->options.progress = nullptr;
  solution->options.note = nullptr;
  if (solution->matrix->plan.options.memory != 0) release_free_memory();
  return RankingAccess::wrap(std::move(solution));
}

double epsilon_of(const SolveOptions& options) {
  return options.epsilon.value_or(options.precision == Precision::float64 ? 1e-9 : 1e-6);
}

}  // namespace detail

void check(const SolveOptions& options) {
  using detail::epsilon_of;
  using detail::fail;
  if (!(options.beta >= 0 && options.beta < 1)) {
    fail<OptionError>("beta must be at least 0 and below 1, not {}", options.beta);
  }
  if (!std::isfinite(epsilon_of(options)) || epsilon_of(options) < 0) {
    fail<OptionError>("epsilon must be finite and not negative, not {}", epsilon_of(options));
  }
  if (options.checkpoint == "-") fail<OptionError>("a checkpoint is a file, not standard output");
  if (options.max_iterations == 0) fail<OptionError>("max-iterations must be at least 1");
  if (options.accelerate && options.iterations != 0) {
    fail<OptionError>(
        "a fixed number of iterations means the textbook's; it cannot be accelerated");
  }
}

Ranking solve(const Graph& graph, const SolveOptions& options) {
  check(options);
  const auto solution = detail::begin_solution(graph, options);
  detail::iterate(*solution);
  return detail::finish_solution(solution);
}

}  // namespace pagerank
