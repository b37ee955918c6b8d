#include "solver/src/known_ranks.hpp"

#include <cmath>
#include <numeric>
#include <utility>

#include "base/src/compensated_sum.hpp"
#include "graph/src/matrix/tell.hpp"

namespace pagerank::detail {
namespace {

/// Adds to `sums` what the links carry, and returns the rank of the dead ends.
double follow_links(const SparseRows& graph, std::span<const double> ranks,
                    std::span<double> sums) {
  const bool weighted = !graph.weights.empty();
  CompensatedSum dead_end_rank;
  for (std::size_t node = 0; node < ranks.size(); ++node) {
    const std::uint64_t first = graph.starts[node];
    const std::uint64_t end = graph.starts[node + 1];
    const double out = weighted
                           ? std::reduce(graph.weights.data() + first, graph.weights.data() + end)
                           : static_cast<double>(end - first);
    if (out == 0) {
      dead_end_rank += ranks[node];
      continue;
    }
    const double share = ranks[node] / out;
    for (auto edge = first; edge < end; ++edge)
      sums[graph.targets[edge]] += weighted ? share * graph.weights[edge] : share;
  }
  return dead_end_rank.value();
}

}  // namespace

KnownRanks known_ranks(const SparseRows& graph, double beta, double wanted_error,
                       std::uint64_t most_steps, const Progress& progress) {
  const std::size_t nodes = graph.starts.size() - 1;
  KnownRanks known{std::vector(nodes, 1 / static_cast<double>(nodes))};
  std::vector<double> sums;
  double last_change = INFINITY;
  for (std::uint64_t step = 0; step < most_steps && known.error_bound > wanted_error; ++step) {
    tell(progress, "ranking the original", step, 0);
    sums.assign(nodes, 0);
    const double dead_end_rank = follow_links(graph, known.ranks, sums);
    const double jumps = (beta * dead_end_rank + 1 - beta) / static_cast<double>(nodes);
    double change = 0;
    for (std::size_t node = 0; node < nodes; ++node) {
      const double rank = beta * sums[node] + jumps;
      change += std::abs(rank - std::exchange(known.ranks[node], rank));
    }
    known.error_bound = change * beta / (1 - beta);
    if (change >= std::exchange(last_change, change)) break;
  }
  return known;
}

}  // namespace pagerank::detail
