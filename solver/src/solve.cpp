// This file checks the options of a solve, and hands its vectors to the iteration.
#include <cmath>

#include "base/src/fail.hpp"
#include "solver/src/checkpoint.hpp"
#include "solver/src/node_values.hpp"
#include "solver/src/solution.hpp"
#include "solver/src/totals.hpp"

namespace pagerank {
namespace detail {
namespace {

std::shared_ptr<Solution> begin_solution(const Graph& graph, SolveOptions options) {
  if (!options.among.empty() && options.among.size() != graph.nodes()) {
    fail<OptionError>(ABOUT("among") "among has {} entries for {} nodes", options.among.size(),
                      graph.nodes());
  }
  normalise(options, graph.nodes());
  return std::make_shared<Solution>(Solution{GraphAccess::matrix(graph), std::move(options)});
}

Ranking finish_solution(std::shared_ptr<Solution> solution) {
  // The ranking may outlive what the callbacks refer to.
  solution->options.progress = nullptr;
  solution->options.note = nullptr;
  solution->options.start = NodeValues();
  if (solution->matrix->plan.options.memory != 0) release_free_memory();
  return RankingAccess::wrap(std::move(solution));
}

}  // namespace
}  // namespace detail

void check(const SolveOptions& options) {
  using detail::epsilon_of;
  using detail::fail;
  if (!(options.beta >= 0 && options.beta < 1)) {
    fail<OptionError>(ABOUT("beta") "beta must be at least 0 and below 1, not {}", options.beta);
  }
  if (!std::isfinite(epsilon_of(options)) || epsilon_of(options) < 0) {
    fail<OptionError>(ABOUT("epsilon") "epsilon must be finite and not negative, not {}",
                      epsilon_of(options));
  }
  if (options.checkpoint == "-")
    fail<OptionError>(ABOUT("checkpoint") "a checkpoint is a file, not standard output");
  if (options.max_iterations == 0)
    fail<OptionError>(ABOUT("max-iterations") "max-iterations must be at least 1");
  if (options.accelerate && options.iterations != 0) {
    fail<OptionError>(ABOUT(
        "accelerate") "a fixed number of iterations means the textbook's; it cannot be "
                      "accelerated");
  }
}

Ranking solve(const Graph& graph, const SolveOptions& options) {
  check(options);
  const auto solution = detail::begin_solution(graph, options);
  if (!options.checkpoint.empty()) solution->older_parameters = detail::older_hash_of(options);
  detail::iterate({&solution, 1},
                  choose(profile_of(*solution->matrix), detail::caches(), solution->options, 1));
  return detail::finish_solution(solution);
}

void solve_many(const Graph& graph, const std::function<std::optional<NodeValues>()>& next,
                const std::function<void(const Ranking&)>& visit, const SolveOptions& options) {
  using namespace detail;
  check(options);
  if (!options.personalization.empty() || !options.checkpoint.empty())
    fail<OptionError>(
        ABOUT("checkpoint") "many personalizations go with no single one, and with no checkpoint");
  const Profile profile = profile_of(*GraphAccess::matrix(graph));
  const std::size_t at_once = choose(profile, caches(), options, kSideBySide).width;
  for (bool more = true; more;) {
    std::vector<std::shared_ptr<Solution>> waiting;
    while (more && waiting.size() < at_once) {
      std::optional<NodeValues> values = next();
      more = values.has_value();
      if (!values) break;
      SolveOptions own = options;
      own.personalization = *std::move(values);
      waiting.push_back(begin_solution(graph, std::move(own)));
    }
    const Strategy together = choose(profile, caches(), options, waiting.size());
    if (together.width > 1) iterate(waiting, together);
    for (std::shared_ptr<Solution>& solution : waiting) {
      if (together.width == 1)
        iterate({&solution, 1}, choose(profile, caches(), solution->options, 1));
      visit(finish_solution(std::move(solution)));
    }
  }
}

}  // namespace pagerank
