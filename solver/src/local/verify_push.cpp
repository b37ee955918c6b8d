// A result of push is held against the iteration, with which its loop shares no code.
#include <fmt/format.h>

#include <cmath>

#include "base/src/compensated_sum.hpp"
#include "solver/src/local/full_solve.hpp"

namespace pagerank {

Verification verify_push(const Graph& graph, const NodeValues& seeds, const LocalRanking& whole,
                         const PushOptions& options) {
  SolveOptions reference = detail::full_solve_for(options, 1e-13);
  reference.personalization = seeds;
  const Ranking exact = solve(graph, reference);
  Verification found = exact.verify(options.progress);
  const double slack = found.error_bound + 1e-13 / (1 - options.beta);
  if (!(slack < 1e-6)) found.failure = "beta is too near 1 for a solve that is exact enough";
  std::vector<double> missing = exact.ranks();
  detail::CompensatedSum sum;
  for (const auto& [node, value] : whole.best) {
    sum += value;
    if (!((missing.at(node) -= value) >= -slack) && found.failure.empty())
      found.failure = fmt::format("the value of {} is above its rank", graph.id(node));
  }
  detail::CompensatedSum distance;
  for (const double gap : missing) distance += std::abs(gap);
  if (!(std::abs(distance.value() - whole.error) <= slack) && found.failure.empty())
    found.failure = fmt::format("the L1 error is {}, not {}", distance.value(), whole.error);
  return {found.failure.empty(), distance.value() + slack, sum.value(), found.failure};
}

}  // namespace pagerank
