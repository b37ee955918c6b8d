#include "tests/library/reference.hpp"

#include <cmath>
#include <numeric>
#include <set>

#include "generator/src/routes.hpp"

namespace pagerank::testing {

std::vector<double> exact_ranks(const SmallGraph& graph, double beta) {
  const std::size_t n = graph.nodes;
  using Row = std::vector<long double>;
  const auto spread = [n](const NodeValues& values) {
    Row parts(n, values.empty() ? 1 : 0);
    for (const auto& [node, value] : values) parts[node] += value;
    const long double sum = std::accumulate(parts.begin(), parts.end(), 0.0L);
    for (long double& part : parts) part /= sum;
    return parts;
  };
  const Row teleport = spread(graph.personalization);
  const Row dangling = graph.dangling.empty() ? teleport : spread(graph.dangling);

  std::vector<Row> links(n, Row(n));
  for (std::size_t i = 0; i < graph.edges.size(); ++i) {
    long double& link = links[graph.edges[i].source][graph.edges[i].destination];
    link = graph.weights.empty() ? 1 : link + graph.weights[i];
  }
  std::vector<Row> system(n, Row(n + 1));
  for (std::size_t from = 0; from < n; ++from) {
    const long double out = std::accumulate(links[from].begin(), links[from].end(), 0.0L);
    for (std::size_t to = 0; to < n; ++to) {
      const long double chance = out == 0 ? dangling[to] : links[from][to] / out;
      system[to][from] = (to == from ? 1 : 0) - beta * chance;
    }
    system[from][n] = (1 - beta) * teleport[from];
  }
  // The columns are diagonally dominant, so no pivoting is needed.
  for (std::size_t pivot = 0; pivot < n; ++pivot) {
    for (std::size_t row = 0; row < n; ++row) {
      const long double factor = row == pivot ? 0 : system[row][pivot] / system[pivot][pivot];
      for (std::size_t k = pivot; k <= n; ++k) system[row][k] -= factor * system[pivot][k];
    }
  }
  std::vector<double> ranks(n);
  for (std::size_t i = 0; i < n; ++i) ranks[i] = static_cast<double>(system[i][n] / system[i][i]);
  return ranks;
}

std::vector<double> all_ranks(const Graph& graph, const SolveOptions& options) {
  const Ranking ranking = solve(graph, options);
  const Verification verification = ranking.verify();
  if (!verification.verified) throw Error(verification.failure);
  return ranking.ranks();
}

double distance(const std::vector<double>& a, const std::vector<double>& b) {
  double sum = 0;
  for (std::size_t i = 0; i < a.size(); ++i) sum += std::abs(a[i] - b.at(i));
  return sum;
}

std::vector<std::vector<Node>> drawn_rows(const GeneratorOptions& options) {
  std::vector<std::vector<Node>> all;
  detail::generator_input(options, {}).rows->for_each_chunk([&](detail::Rows& rows) {
    rows.for_each([&](Node, detail::Range row) {
      all.emplace_back(rows.destinations.data() + row.begin, rows.destinations.data() + row.end);
    });
  });
  return all;
}

std::vector<double> textbook_ranks(const GeneratorOptions& options, int iterations) {
  const auto rows = drawn_rows(options);
  const auto nodes = static_cast<double>(rows.size());
  std::vector<double> ranks(rows.size(), 1 / nodes);
  for (int iteration = 0; iteration < iterations; ++iteration) {
    std::vector<double> next(rows.size());
    long double lost = 0;
    for (std::size_t source = 0; source < rows.size(); ++source) {
      lost += ranks[source] * (rows[source].empty() ? 1 : 0.15);
      for (const Node destination : rows[source]) {
        next[destination] += 0.85 * ranks[source] / static_cast<double>(rows[source].size());
      }
    }
    for (double& rank : next) rank += static_cast<double>(lost) / nodes;
    ranks = next;
  }
  return ranks;
}

double chi_square_score(const std::vector<double>& counts, const std::vector<double>& shares) {
  const double total = std::accumulate(counts.begin(), counts.end(), 0.0);
  double statistic = 0;
  for (std::size_t i = 0; i < counts.size(); ++i) {
    const double expected =
        shares.empty() ? total / static_cast<double>(counts.size()) : total * shares[i];
    statistic += std::pow(counts[i] - expected, 2) / expected;
  }
  const auto freedom = static_cast<double>(counts.size() - 1);
  return std::abs(statistic - freedom) / std::sqrt(2 * freedom);
}

}  // namespace pagerank::testing
