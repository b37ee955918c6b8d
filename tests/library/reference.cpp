#include "tests/library/reference.hpp"

#include <cmath>
#include <numeric>
#include <set>

#include "generator/src/routes.hpp"

namespace pagerank::testing {

namespace {

using Row = std::vector<long double>;

Row spread(const NodeValues& values, std::size_t nodes) {
  Row parts(nodes, values.empty() ? 1 : 0);
  for (const auto& [node, value] : values) parts[node] += value;
  const long double sum = std::accumulate(parts.begin(), parts.end(), 0.0L);
  for (long double& part : parts) part /= sum;
  return parts;
}

}  // namespace

std::vector<double> iterated_ranks(const SmallGraph& graph, double beta, int iterations) {
  const Row teleport = spread(graph.personalization, graph.nodes);
  const Row dangling = graph.dangling.empty() ? teleport : spread(graph.dangling, graph.nodes);
  const auto weight = [&](std::size_t i) { return graph.weights.empty() ? 1 : graph.weights[i]; };
  std::vector<double> out(graph.nodes);
  for (std::size_t i = 0; i < graph.edges.size(); ++i) out[graph.edges[i].source] += weight(i);
  std::vector<double> ranks(graph.nodes, 1.0 / graph.nodes);
  for (int iteration = 0; iteration < iterations; ++iteration) {
    long double dead = 0;
    for (Node node = 0; node < graph.nodes; ++node) dead += out[node] == 0 ? ranks[node] : 0;
    std::vector<double> next(graph.nodes);
    for (Node node = 0; node < graph.nodes; ++node) {
      next[node] = static_cast<double>(beta * dead * dangling[node] + (1 - beta) * teleport[node]);
    }
    for (std::size_t i = 0; i < graph.edges.size(); ++i) {
      const auto [from, to] = graph.edges[i];
      if (out[from] != 0) next[to] += beta * ranks[from] * weight(i) / out[from];
    }
    ranks = next;
  }
  return ranks;
}

std::vector<double> exact_ranks(const SmallGraph& graph, double beta) {
  const std::size_t n = graph.nodes;
  const Row teleport = spread(graph.personalization, n);
  const Row dangling = graph.dangling.empty() ? teleport : spread(graph.dangling, n);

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

std::vector<Ranking> solve_all(const Graph& graph, const std::vector<NodeValues>& personalizations,
                               const SolveOptions& options) {
  std::vector<Ranking> rankings;
  auto next = personalizations.begin();
  solve_many(
      graph, [&] { return next == personalizations.end() ? std::nullopt : std::optional(*next++); },
      [&](const Ranking& ranking) { rankings.push_back(ranking); }, options);
  return rankings;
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
