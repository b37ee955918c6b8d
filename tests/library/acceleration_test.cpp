#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <random>
#include <set>

#include "solver/src/acceleration/combination.hpp"
#include "tests/library/reference.hpp"

namespace pagerank::testing {
namespace {

/// For Gauss-Seidel sweeps; for narrow shares or extrapolation; and for narrow shares from disk.
const std::vector<BuildOptions> kLayouts{
    {}, {.blocks = 5}, {.blocks = 5, .storage = Storage::file, .ranks = Storage::file}};

double bound(double beta) { return (beta * 1e-9 + 1e-13) / (1 - beta); }

SolveOptions accelerated(const SmallGraph& graph, double beta = 0.85) {
  return {.beta = beta,
          .max_iterations = 10'000,
          .accelerate = true,
          .personalization = graph.personalization,
          .dangling = graph.dangling};
}

template <class Link>
SmallGraph linked(Node nodes, Link link) {
  SmallGraph graph{.nodes = nodes};
  for (Node node = 1; node < nodes; ++node) link(graph.edges, node);
  return graph;
}

std::vector<SmallGraph> awkward_graphs(Node nodes) {
  using Edges = std::vector<Edge>;
  SmallGraph ring = linked(nodes, [](Edges& all, Node n) { all.push_back({n - 1, n}); });
  ring.edges.push_back({nodes - 1, 0});
  ring.personalization = {{0, 1}};
  return {ring,
          linked(nodes, [](Edges&, Node) {}),
          linked(nodes,
                 [](Edges& all, Node n) {
                   all.push_back({n, 0});
                 }),
          linked(nodes,
                 [](Edges& all, Node n) {
                   all.push_back({0, n});
                 }),
          linked(nodes,
                 [](Edges& all, Node n) {
                   all.insert(all.end(), {{0, n}, {n, 0}});
                 }),
          linked(nodes,
                 [](Edges& all, Node n) {
                   all.push_back({n - 1, n});
                 }),
          linked(nodes, [](Edges& all, Node n) {
            all.push_back({n, n - 1});
          })};
}

TEST(Acceleration, IsExactAndTakesFewMoreSweepsOnAwkwardGraphs) {
  for (const SmallGraph& small : awkward_graphs(101)) {
    for (const double beta : {0.5, 0.85, 0.99}) {
      const auto exact = exact_ranks(small, beta);
      for (const BuildOptions& build : kLayouts) {
        const Graph graph = from_edges(small.nodes, small.edges, {}, build);
        SolveOptions options = accelerated(small, beta);
        EXPECT_LT(distance(all_ranks(graph, options), exact), bound(beta));
        const std::uint64_t sweeps = solve(graph, options).iterations();
        options.accelerate = false;
        const std::uint64_t plain = solve(graph, options).iterations();
        EXPECT_LE(sweeps, plain + plain / 10 + 21);  // A first attempt may be given up.
      }
    }
  }
}

TEST(Acceleration, GaussSeidelSweepsRunAlongAChainInEitherDirection) {
  const std::vector<SmallGraph> all = awkward_graphs(3000);
  for (const SmallGraph& chain : std::span(all).last(2)) {
    const Graph graph = from_edges(chain.nodes, chain.edges);
    const Ranking ranking = solve(graph, accelerated(chain));
    EXPECT_EQ(ranking.acceleration(), "gauss-seidel");
    EXPECT_LT(2 * ranking.iterations(), solve(graph).iterations());
  }
}

TEST(Acceleration, IsExactWhereEveryTeleportLeadsToADeadEnd) {
  SmallGraph tree = linked(101, [](std::vector<Edge>& all, Node n) { all.push_back({n, n / 2}); });
  tree.edges.push_back({50, 100});
  tree.personalization = {{0, 1}};
  for (const BuildOptions& build : kLayouts) {
    const Graph graph = from_edges(tree.nodes, tree.edges, {}, build);
    EXPECT_NEAR(all_ranks(graph, accelerated(tree))[0], 1, bound(0.85));
  }
}

/// Large enough for several waves. It has dead ends, self-loops, hubs with runs of consecutive
/// sources, and links that mostly lead one way.
SmallGraph crawl(bool backwards) {
  constexpr Node kNodes = 12'000;
  SmallGraph graph{.nodes = kNodes};
  std::mt19937 random(5);
  for (Node node = 0; node < kNodes; ++node) {
    if (node % 100 >= 90) continue;
    const Node host = node / 100 * 100;
    for (Node page = host; page < host + 6; ++page) graph.edges.push_back({node, page});
    graph.edges.push_back({node, host + 99});
    graph.edges.push_back({node, host + 6 + static_cast<Node>(random() % 93)});
    if (host != 0) graph.edges.push_back({node, static_cast<Node>(random() % host)});
  }
  if (!backwards) {
    for (Edge& edge : graph.edges) edge = {kNodes - 1 - edge.source, kNodes - 1 - edge.destination};
  }
  return graph;
}

TEST(Acceleration, ServesWeightsPersonalizationAndDanglingInEveryLayout) {
  for (const int variant : {0, 1, 2, 3}) {
    SmallGraph small = crawl(variant % 2 == 1);
    if (variant >= 1) small.personalization = {{3, 1}, {95, 2}, {6345, 3}, {11'990, 1}};
    if (variant >= 2) small.dangling = {{7, 1}, {10'099, 1}, {11'900, 1}};
    for (std::size_t i = 0; variant == 3 && i < small.edges.size(); ++i) {
      small.weights.push_back(static_cast<double>(i % 7) / 3);
    }
    const auto expected = iterated_ranks(small, 0.6, 56);
    for (const BuildOptions& build : kLayouts) {
      const Graph graph = from_edges(small.nodes, small.edges, small.weights, build);
      SolveOptions options = accelerated(small, 0.6);
      const Ranking ranking = solve(graph, options);
      const std::string in_memory = build.blocks == 0 ? "gauss-seidel" : "extrapolation";
      EXPECT_EQ(ranking.acceleration(), build.ranks == Storage::file ? "narrow-shares" : in_memory);
      EXPECT_LT(distance(ranking.ranks(), expected), bound(0.6));
      options.precision = Precision::float32;
      EXPECT_LT(distance(all_ranks(graph, options), expected), 3e-6);
    }
  }
}

TEST(Acceleration, PowerStepsOnInLinksAreTheTextbooks) {
  const SmallGraph small = crawl(true);
  const Graph graph = from_edges(small.nodes, small.edges);
  EXPECT_EQ(solve(graph, {.iterations = 1}).kernel(), "pull");
  EXPECT_LT(distance(all_ranks(graph, {.iterations = 3}), iterated_ranks(small, 0.85, 3)), 1e-13);
}

TEST(Acceleration, ScansFewerEdgesWithEveryMethodAndKernel) {
  const GeneratorOptions uniform{.nodes = 20'000};
  const auto expected = textbook_ranks(uniform, 22);
  for (const Method method : {Method::block_stripe, Method::block_based}) {
    for (const Kernel kernel : {Kernel::tuned, Kernel::plain}) {
      // On disk the waves are the blocks, however many cores there are.
      const Graph graph = generate(
          uniform, {.method = method, .blocks = 8, .ranks = Storage::file, .kernel = kernel});
      EXPECT_LT(distance(all_ranks(graph, {.accelerate = true}), expected), bound(0.85));
      EXPECT_LT(solve(graph, {.accelerate = true}).work().edges_scanned,
                solve(graph).work().edges_scanned / 8 * 7);
    }
  }
}

TEST(Acceleration, NarrowSharesServeRandomLinksInMemory) {
  const GeneratorOptions uniform{.nodes = 20'000};
  const Graph graph = generate(uniform, {.blocks = 5});
  const Ranking ranking = solve(graph, {.accelerate = true});
  EXPECT_EQ(ranking.acceleration(), "narrow-shares");
  EXPECT_LT(distance(ranking.ranks(), textbook_ranks(uniform, 22)), bound(0.85));
  EXPECT_EQ(solve(graph).acceleration(), "none");
}

TEST(Acceleration, NarrowSharesSaveSweepsByTheirWaves) {
  const Graph graph = generate({.nodes = 100'000}, {.blocks = 128});
  const Ranking ranking = solve(graph, {.accelerate = true});
  EXPECT_EQ(ranking.acceleration(), "narrow-shares");
  EXPECT_LT(ranking.iterations(), solve(graph).iterations());
}

TEST(Acceleration, NarrowSharesStopWithinASweep) {
  const Graph graph = generate({.nodes = 40'000}, {.blocks = 8, .ranks = Storage::file});
  std::set<std::uint64_t> remainders;
  for (const double epsilon : {1e-6, 6e-7, 3e-7}) {
    const Ranking ranking = solve(graph, {.epsilon = epsilon, .accelerate = true});
    remainders.insert(ranking.work().edges_scanned % graph.edges());
  }
  EXPECT_GT(remainders.size(), 1U);
}

TEST(Acceleration, OpensWithALegThatLeavesExactRanksAlone) {
  // Ten rings of different degrees, in each of which all ranks are equal.
  std::vector<Edge> edges;
  for (Node node = 0; node < 110; ++node) {
    for (Node step = 1; step <= 1 + node / 11; ++step)
      edges.push_back({node, node / 11 * 11 + (node + step) % 11});
  }
  const Ranking ranking = solve(from_edges(110, edges), {.accelerate = true});
  EXPECT_EQ(ranking.acceleration(), "gauss-seidel");
  EXPECT_EQ(ranking.iterations(), 2U);
  EXPECT_LT(distance(ranking.ranks(), std::vector(110, 1.0 / 110)), 1e-14);
}

TEST(Acceleration, ScalingTheWeightsOfEachNodeCostsNoSweeps) {
  SmallGraph small = crawl(true);
  const auto sweeps = [&] {
    return solve(from_edges(small.nodes, small.edges, small.weights), accelerated(small, 0.95))
        .iterations();
  };
  small.edges.insert(small.edges.end(), {{90, 91}, {91, 90}, {190, 191}, {191, 192}, {192, 190}});
  const std::uint64_t unweighted = sweeps();
  for (const Edge& edge : small.edges) small.weights.push_back(edge.source == 7000 ? 1e-12 : 1e12);
  EXPECT_LE(sweeps(), unweighted + 2);
}

TEST(Extrapolation, TakesOnlyACombinationThatClearlyBeatsTheNewestChange) {
  // Of two changes at a right angle, the least combination weighs each by its inverse square.
  EXPECT_NEAR(detail::least_combination({1, 0, 0, 3}, 2)[0], 0.75, 1e-6);
  EXPECT_EQ(detail::least_combination({3, 0, 0, 1}, 2), (std::vector<double>{0, 1}));
}

TEST(Acceleration, GivesNoRankToNodesThatNothingReaches) {
  SmallGraph small = crawl(true);
  const Node first = small.nodes;
  small.nodes += 3;
  small.edges.insert(small.edges.end(),
                     {{first, first + 1}, {first + 1, first}, {first + 1, first + 2}, {0, first}});
  small.personalization = {{first, 1}};
  const auto positive = [](const Ranking& ranking) {
    EXPECT_NE(ranking.acceleration(), "none");
    return std::ranges::count_if(ranking.ranks(), [](double rank) { return rank != 0; });
  };
  for (const BuildOptions& build : kLayouts) {
    const Graph graph = from_edges(small.nodes, small.edges, {}, build);
    EXPECT_EQ(positive(solve(graph, accelerated(small))), 3);
  }
  const std::vector queries(6, small.personalization);
  EXPECT_EQ(
      positive(solve_all(from_edges(small.nodes, small.edges), queries, {.accelerate = true})[5]),
      3);
}

TEST(Acceleration, IsExactWithWeightsOfAnySizeZerosAndSelfLoops) {
  std::mt19937 random(3);
  std::uniform_real_distribution<double> exponent(-12, 12);
  int by_gauss_seidel = 0;
  for (int round = 0; round < 60; ++round) {
    SmallGraph small{.nodes = 5 + static_cast<Node>(random() % 60)};
    const auto any_node = [&] { return static_cast<Node>(random() % small.nodes); };
    for (Node edge = 0; edge < 5 * small.nodes; ++edge) {
      const Node source = any_node();
      small.edges.push_back({source, edge % 9 == 0 ? source : any_node()});
      small.weights.push_back(edge % 7 == 0 ? 0 : std::pow(10, exponent(random)));
    }
    if (round % 2 == 0) small.personalization = {{any_node(), 1}};
    // A graph as sparse as this needs a dead end to be sure of Gauss-Seidel sweeps.
    if (round % 5 != 0) ++small.nodes;
    const auto exact = exact_ranks(small, 0.85);
    for (const BuildOptions& build : kLayouts) {
      const Graph graph = from_edges(small.nodes, small.edges, small.weights, build);
      const Ranking ranking = solve(graph, accelerated(small));
      by_gauss_seidel += ranking.acceleration() == "gauss-seidel" ? 1 : 0;
      EXPECT_LT(distance(ranking.ranks(), exact), bound(0.85));
    }
  }
  EXPECT_GT(by_gauss_seidel, 50);
}

TEST(Acceleration, HalvesTheSweepsWhereConvergenceIsSlow) {
  for (const std::uint64_t blocks : {0, 4}) {
    const Graph graph = generate({.nodes = 20'000, .model = Model::web}, {.blocks = blocks});
    EXPECT_LT(2 * solve(graph, {.accelerate = true}).iterations(), solve(graph).iterations());
  }
}

TEST(Acceleration, EndsWithAPowerStepWhateverTheLimit) {
  for (const BuildOptions& build : kLayouts) {
    const Graph graph = generate({.nodes = 24'000, .max_degree = 6, .model = Model::web}, build);
    for (const std::uint64_t limit : {1, 2, 3, 4, 9}) {
      const Ranking ranking = solve(graph, {.max_iterations = limit, .accelerate = true});
      EXPECT_EQ(ranking.iterations(), limit);
      EXPECT_FALSE(ranking.converged());
      EXPECT_TRUE(ranking.verify().verified);
    }
  }
}

TEST(Acceleration, ReachesAnyEpsilonInAnyNorm) {
  for (const BuildOptions& build : kLayouts) {
    const Graph graph = generate({.nodes = 5000, .model = Model::rmat}, build);
    for (const Norm norm : {Norm::l1, Norm::l2, Norm::linf}) {
      const Ranking ranking = solve(graph, {.epsilon = 1e-15, .norm = norm, .accelerate = true});
      EXPECT_TRUE(ranking.converged());
      EXPECT_LT(ranking.verify().error_bound, 1e-11);
    }
  }
}

}  // namespace
}  // namespace pagerank::testing
