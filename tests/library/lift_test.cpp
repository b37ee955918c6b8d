// Seeded through RC_PARAMS, which tests/CMakeLists.txt sets.
#include <gtest/gtest.h>
#include <rapidcheck.h>

#include <random>
#include <set>

#include "generator/src/routes.hpp"
#include "tests/library/reference.hpp"

namespace pagerank::testing {
namespace {

std::uint32_t pick_below(std::uint32_t bound) {
  return *rc::gen::resize(rc::kNominalSize, rc::gen::inRange<std::uint32_t>(0, bound));
}

/// With dead ends, self-loops, repeats, isolated nodes, and perhaps unequal or zero weights.
SmallGraph pick_original() {
  SmallGraph graph{.nodes = 1 + pick_below(16)};
  std::mt19937 random(pick_below(1'000'000));
  const Node linked = 1 + pick_below(graph.nodes);
  const bool weighted = pick_below(2) == 1;
  for (std::uint32_t count = pick_below(4 * linked); count > 0; --count) {
    graph.edges.push_back({static_cast<Node>(random() % linked), 0});
    graph.edges.back().destination = static_cast<Node>(random() % linked);
    if (weighted) graph.weights.push_back(static_cast<double>(random() % 8) / 3);
  }
  return graph;
}

/// Repeated edges stay apart, as with --duplicates=count.
Graph counted(const SmallGraph& small, bool undirected = false) {
  GraphBuilder builder(
      {.undirected = undirected, .weights = !small.weights.empty(), .count_duplicates = true});
  for (std::uint64_t node = 0; node < small.nodes; ++node) builder.add_nodes({&node, 1});
  for (std::size_t edge = 0; edge < small.edges.size(); ++edge) {
    const std::uint64_t source = small.edges[edge].source;
    const std::uint64_t target = small.edges[edge].destination;
    builder.add_edges(
        {&source, 1}, {&target, 1},
        std::span(small.weights)
            .subspan(small.weights.empty() ? 0 : edge, small.weights.empty() ? 0 : 1));
  }
  return builder.finish();
}

/// With a weight on every edge, so that the reference adds up the repeats.
SmallGraph edges_of(const Graph& graph) {
  const SparseRows rows = to_rows(graph);
  SmallGraph small{.nodes = static_cast<Node>(graph.nodes()), .weights = rows.weights};
  for (Node node = 0; node < small.nodes; ++node) {
    for (auto edge = rows.starts[node]; edge < rows.starts[node + 1]; ++edge)
      small.edges.push_back({node, rows.targets[edge]});
  }
  small.weights.resize(small.edges.size(), 1);
  return small;
}

TEST(Lift, ItsExactRanksAreTheOriginalsOverTheCopies) {
  EXPECT_TRUE(rc::check([] {
    SmallGraph small = pick_original();
    const Graph graph = counted(small);
    const Original original(graph);
    const std::uint64_t copies = 1 + pick_below(6);
    const BuildOptions build{.blocks = pick_below(small.nodes),
                             .storage = static_cast<Storage>(pick_below(3)),
                             .ranks = static_cast<Storage>(pick_below(2)),
                             .kernel = static_cast<Kernel>(pick_below(2))};
    const Graph lift = generate(
        {.nodes = copies * small.nodes, .seed = pick_below(100), .like = &original}, build);
    RC_ASSERT(lift.edges() == copies * graph.edges());

    small.weights.resize(small.edges.size(), 1);
    const std::vector<double> own = exact_ranks(small, 0.85);
    std::vector<double> foretold;
    for (std::uint64_t node = 0; node < lift.nodes(); ++node)
      foretold.push_back(own[node % small.nodes] / static_cast<double>(copies));
    RC_ASSERT(distance(exact_ranks(edges_of(lift), 0.85), foretold) < 1e-13);

    const Ranking ranking = solve(lift, {.iterations = 5});
    RC_ASSERT(distance(ranking.residuals(), solve(graph, {.iterations = 5}).residuals()) < 1e-13);
    const Verification found = ranking.verify();
    RC_ASSERT(found.verified);
    RC_ASSERT(std::abs(found.distance_to_known_ranks.value() -
                       distance(ranking.ranks(), foretold)) <= found.error_bound / 1000 + 1e-13);
  }));
}

TEST(Lift, AnUndirectedGraphStaysUndirected) {
  const Original original(counted({4, {{0, 1}, {1, 2}, {2, 3}, {3, 0}, {0, 2}}}, true));
  std::set<std::pair<Node, Node>> edges;
  std::set<std::pair<Node, Node>> mirrored;
  int leaving = 0;
  for (const auto [from, to] : edges_of(generate({.nodes = 400, .like = &original})).edges) {
    edges.emplace(from, to);
    mirrored.emplace(to, from);
    leaving += from / 4 != to / 4 ? 1 : 0;
  }
  EXPECT_EQ(edges, mirrored);
  EXPECT_GE(leaving, 800);
}

TEST(Lift, ShortLinksStayInTheirCopy) {
  const Original original(from_edges(640, std::vector<Edge>{{5, 25}, {25, 5}, {7, 7}, {5, 26}}));
  for (const auto [from, to] : edges_of(generate({.nodes = 640'000, .like = &original})).edges)
    ASSERT_EQ(from / 640 == to / 640, to % 640 != 26);
}

TEST(Lift, ASourceOutlivesItsOriginal) {
  auto original = std::make_unique<Original>(from_edges(3, std::vector<Edge>{{0, 1}, {1, 2}}));
  const Source source = model_source({.nodes = 32, .like = original.get()});
  original.reset();
  const Counts counts = Statistics(source).counts;
  EXPECT_EQ(std::tuple(counts.nodes, counts.edges, counts.dead_ends), std::tuple(33, 22, 11));
}

TEST(Lift, TheVerifierFindsAGraphThatIsNoLift) {
  const Original path(from_edges(3, std::vector<Edge>{{0, 1}, {1, 2}}));
  const Original star(from_edges(3, std::vector<Edge>{{0, 2}, {1, 2}}));
  detail::Input input = detail::generator_input({.nodes = 30, .like = &path}, {});
  input.original = detail::generator_input({.nodes = 30, .like = &star}, {}).original;
  const Graph graph = detail::assemble(input, {});
  const Verification found = solve(graph).verify();
  EXPECT_FALSE(found.verified);
  EXPECT_NE(found.failure.find("the original foretells"), std::string::npos);
  EXPECT_FALSE(solve(graph, {.personalization = {{0, 1}}}).verify().distance_to_known_ranks);
}

}  // namespace
}  // namespace pagerank::testing
