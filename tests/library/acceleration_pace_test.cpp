// An accelerated solve must never take much more than twice the sweeps of the power iteration.
#include <gtest/gtest.h>

#include <algorithm>
#include <numeric>
#include <random>
#include <set>

#include "tests/library/reference.hpp"

namespace pagerank::testing {
namespace {

/// Draws graphs of several parts. Rank stays in most parts for ever, and the power iteration
/// balances those from its first step, so it is fast on them however near to 1 beta is.
class Archipelago {
 public:
  explicit Archipelago(unsigned seed) : random_(seed) {
    for (Node parts = 1 + below(6); parts > 0; --parts) add_part(1 + below(below(2) == 0 ? 4 : 60));
    for (Node bridges = below(2) * below(6); bridges > 0; --bridges)
      graph.edges.push_back({below(graph.nodes), below(graph.nodes)});
    if (below(2) == 0) shuffle();
    if (below(3) == 0) graph.personalization = {{below(graph.nodes), 1}};
    if (below(4) == 0) graph.dangling = {{below(graph.nodes), 1}};
    if (below(4) != 0) return;
    while (graph.weights.size() < graph.edges.size()) graph.weights.push_back(1 + below(9));
  }

  SmallGraph graph;

 private:
  Node below(Node end) { return static_cast<Node>(random_() % end); }

  void add_part(Node size) {
    const Node first = std::exchange(graph.nodes, graph.nodes + size);
    const auto link = [&](Node from, Node to) {
      graph.edges.push_back({first + from, first + to});
    };
    const Node kind = below(6);
    const Node degree = 1 + below(6);
    for (Node node = 0; node < size; ++node) {
      if (kind == 0) link(node, (node + 1) % size);             // A ring.
      if (kind == 1) link(node, std::min(node + 1, size - 1));  // A path into a self-loop.
      if (kind == 2) link(node, below(3) == 0 ? node : below(size));
      for (Node count = kind == 5 ? below(degree) : degree; kind > 2 && count > 0; --count)
        link(node, kind == 3 ? below(std::max<Node>(node, 1)) : below(size));
    }
  }

  void shuffle() {
    std::vector<Node> place(graph.nodes);
    std::iota(place.begin(), place.end(), 0);
    for (Node node = 1; node < graph.nodes; ++node) std::swap(place[node], place[below(node + 1)]);
    for (Edge& edge : graph.edges) edge = {place[edge.source], place[edge.destination]};
  }

  std::mt19937 random_;
};

/// Before a solve is found to be overdue, it may have taken some sixty sweeps.
std::uint64_t allowed_sweeps(const Ranking& power) { return power.iterations() * 5 / 2 + 70; }

/// Returns the accelerations that ran where the power iteration converges soon.
std::set<std::string> race_power_steps(const BuildOptions& build, unsigned seeds) {
  std::set<std::string> accelerations;
  for (unsigned seed = 0; seed < seeds; ++seed) {
    const SmallGraph small = Archipelago(seed).graph;
    if (small.nodes < build.blocks) continue;
    const Graph graph = from_edges(small.nodes, small.edges, small.weights, build);
    for (const double beta : {0.85, 0.95, 0.99, 0.999, 0.9999}) {
      SolveOptions options{.beta = beta,
                           .max_iterations = 300,
                           .personalization = small.personalization,
                           .dangling = small.dangling};
      const Ranking power = solve(graph, options);
      if (!power.converged()) continue;
      options.accelerate = true;
      options.max_iterations = 1000;
      const Ranking ranking = solve(graph, options);
      EXPECT_LE(ranking.iterations(), allowed_sweeps(power))
          << "seed " << seed << ", beta " << beta;
      EXPECT_LT(distance(ranking.ranks(), power.ranks()), 2e-9 / (1 - beta));
      accelerations.insert(ranking.acceleration());
    }
  }
  return accelerations;
}

TEST(AccelerationKeepsPace, InMemory) {
  EXPECT_TRUE(race_power_steps({}, 250).contains("extrapolation+gauss-seidel"));
}

TEST(AccelerationKeepsPace, WithTheMatrixInAFile) {
  EXPECT_TRUE(
      race_power_steps({.blocks = 3, .storage = Storage::file}, 60).contains("extrapolation"));
}

TEST(AccelerationKeepsPace, WithTheRanksInAFile) {
  for (const Storage storage : {Storage::memory, Storage::file, Storage::sqlite}) {
    const BuildOptions build{.blocks = 3, .storage = storage, .ranks = Storage::file};
    EXPECT_TRUE(
        race_power_steps(build, storage == Storage::sqlite ? 6 : 30).contains("narrow-shares"));
  }
}

TEST(AccelerationKeepsPace, ButDiscardsNoRanksJustBeforeTheLimit) {
  const Graph graph = generate({.nodes = 5000, .model = Model::web}, {.ranks = Storage::file});
  const auto has_started_again = [&](std::uint64_t limit) {
    const Ranking ranking =
        solve(graph, {.beta = 0.99, .max_iterations = limit, .accelerate = true});
    return std::ranges::count(ranking.residuals(), ranking.residuals().front()) == 2;
  };
  EXPECT_TRUE(has_started_again(130));
  EXPECT_FALSE(has_started_again(30));
}

TEST(AccelerationKeepsPace, WhereDeadEndsSendAllRankToOneOfThem) {
  const std::vector<Edge> edges{{0, 1}};
  const Graph graph = from_edges(5, edges, {}, {.ranks = Storage::file});
  const Ranking ranking = solve(graph, {.beta = 0.999, .accelerate = true, .dangling = {{3, 1}}});
  EXPECT_EQ(ranking.acceleration(), "narrow-shares");
  EXPECT_LT(ranking.iterations(), 50U);
}

}  // namespace
}  // namespace pagerank::testing
