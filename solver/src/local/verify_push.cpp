// A result of push is held against the iteration, with which it shares neither code nor layout.
#include <fmt/format.h>

#include <cmath>

#include "base/src/compensated_sum.hpp"
#include "pagerank/push.hpp"

namespace pagerank {

Verification verify_push(const Graph& graph, const NodeValues& seeds, const LocalRanking& whole,
                         const PushOptions& options) {
  const Ranking exact = solve(graph, {.beta = options.beta,
                                      .epsilon = 1e-13,
                                      .accelerate = true,
                                      .personalization = seeds,
                                      .progress = options.progress});
  Verification found = exact.verify(options.progress);
  const double slack = found.error_bound + 1e-13 / (1 - options.beta);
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
