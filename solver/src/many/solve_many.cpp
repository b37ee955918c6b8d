// Many personalizations of one graph: in groups that are swept side by side, or else one by one.
#include <numeric>
#include <utility>

#include "base/src/fail.hpp"
#include "solver/src/many/lane_accelerator.hpp"

namespace pagerank {
namespace detail {
namespace {

bool lanes_suit(const Matrix& matrix, const SolveOptions& options) {
  const Plan& plan = matrix.plan;
  const BuildOptions& build = plan.options;
  // A layout that was asked for is there to be swept as it is.
  const bool free_layout = build.blocks == 0 && build.block_size == 0 &&
                           build.method == Method::block_stripe && build.kernel == Kernel::tuned;
  const bool in_memory =
      plan.storage == Storage::memory && plan.ranks == Storage::memory && matrix.team->size() == 1;
  const std::uint64_t lists = kVectorLanes * sizeof(NodeValues::value_type) *
                              (matrix.nodes() + options.start.size() + options.dangling.size());
  const std::uint64_t bytes = LaneStepper::bytes_for(matrix) + lists +
                              (options.accelerate ? LaneAccelerator::bytes_for(matrix) : 0);
  return free_layout && in_memory && bytes <= plan.spare_bytes &&
         matrix.nodes() <= LinkRows::kMostNodes && options.precision == Precision::float64 &&
         options.norm == Norm::l1 && (!options.accelerate || options.beta <= kMostRelaxedBeta);
}

class SideBySide {
 public:
  SideBySide(const Matrix& matrix, const SolveOptions& options)
      : stepper_(matrix), accelerator_(stepper_, [this] { after_sweep(); }), options_(options) {}

  /// A solution that the legs do not serve is left without ranks.
  void run(Solutions solutions) {
    std::vector<std::size_t> open(solutions.size());
    std::iota(open.begin(), open.end(), 0);
    std::vector<std::size_t> steps_before(solutions.size());  // Up to the last plain one.
    sweeps_ = 0;
    stepper_.start(solutions);
    if (options_.accelerate && options_.max_iterations > 1) accelerator_.approach(solutions);
    while (true) {
      stepper_.step();
      after_sweep();
      std::vector<std::size_t> done;
      std::erase_if(open, [&](std::size_t lane) {
        const double sum = stepper_.totals.sum[lane];
        if (!(sum > 1e-3 && sum < 1e3)) return true;
        const History& history = solutions[lane]->history;
        if (!ends_with(stepper_.totals.l1[lane] / sum, *solutions[lane]))
          return leg_failed(history, std::exchange(steps_before[lane], history.residuals.size()));
        done.push_back(lane);
        return true;
      });
      if (!done.empty()) stepper_.take(solutions, done);
      if (open.empty()) return;
      if (options_.accelerate) accelerator_.improve(solutions, open);
    }
  }

 private:
  void after_sweep() { tell(options_.progress, "iterating", ++sweeps_, options_.iterations); }

  /// Whether a leg since the plain step `before` did worse than plain steps are sure to do. One
  /// that ran on for other lanes' sake has done enough if it gained much.
  [[nodiscard]] bool leg_failed(const History& history, std::size_t before) const {
    const std::size_t sweeps = history.residuals.size() - before;
    if (before == 0 || sweeps == 1) return false;
    const double promised = std::max(1e-2, std::pow(options_.beta, static_cast<double>(sweeps)));
    return history.l1_residual > promised * history.residuals[before - 1];
  }

  bool ends_with(double residual, Solution& solution) const {
    History& history = solution.history;
    history.residuals.push_back(history.l1_residual = residual);
    history.converged = residual <= epsilon_of(options_);
    solution.work.kernels = SweepWork::kSideBySide;
    solution.work.sweeps = history.residuals.size();
    solution.work.edges_scanned = solution.work.sweeps * solution.matrix->facts.edges;
    return history.is_complete(options_);
  }

  LaneStepper stepper_;
  LaneAccelerator accelerator_;
  const SolveOptions& options_;
  std::uint64_t sweeps_ = 0;
};

}  // namespace
}  // namespace detail

void solve_many(const Graph& graph, const std::function<std::optional<NodeValues>()>& next,
                const std::function<void(const Ranking&)>& visit, const SolveOptions& options) {
  using namespace detail;
  check(options);
  if (!options.personalization.empty() || !options.checkpoint.empty())
    fail<OptionError>("many personalizations go with no single one, and with no checkpoint");
  const Matrix& matrix = *GraphAccess::matrix(graph);
  const std::size_t at_once = lanes_suit(matrix, options) ? kVectorLanes : 1;
  // Empty lanes cost as much as full ones, so fewer vectors than this are faster one by one.
  const std::size_t fewest = options.accelerate ? 6 : 8;
  std::optional<SideBySide> lanes;
  for (bool more = true; more;) {
    std::vector<std::shared_ptr<Solution>> group;
    while (more && group.size() < at_once) {
      std::optional<NodeValues> values = next();
      more = values.has_value();
      if (!values) break;
      SolveOptions own = options;
      own.personalization = *std::move(values);
      group.push_back(begin_solution(graph, std::move(own)));
    }
    if (group.size() >= fewest) {
      if (!lanes) lanes.emplace(matrix, options);
      lanes->run(group);
    }
    for (std::shared_ptr<Solution>& solution : group) {
      if (std::get<Column<double>>(solution->ranks).range().empty()) {
        if (matrix.plan.options.memory != 0) lanes.reset();  // Both count on the spare memory.
        iterate(*solution);
      }
      visit(finish_solution(std::move(solution)));
    }
  }
}

}  // namespace pagerank
