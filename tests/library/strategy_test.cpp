// Which techniques a graph gets, and how its work is spread over cores.
#include "solver/src/strategy.hpp"

#include <gtest/gtest.h>
#include <unistd.h>

#include "graph/src/matrix/edge_types/waves.hpp"
#include "pagerank/load.hpp"
#include "pagerank/save.hpp"
#include "solver/src/totals.hpp"
#include "tests/library/reference.hpp"

namespace pagerank::testing {
namespace {

using detail::Acceleration;

detail::Strategy accelerated_strategy(const detail::Profile& graph, double beta = 0.85) {
  const detail::Caches common{.l1 = 32 << 10, .l2 = 1 << 20, .l3 = 32 << 20};
  return detail::choose(graph, common, {.beta = beta, .accelerate = true}, 1);
}

constexpr detail::Profile kRoomy{
    .nodes = 1000, .edges = 10'000, .tiles = 1, .own_nodes = 1000, .spare_bytes = 1 << 30};

TEST(Strategy, FollowsTheTableInTheManual) {
  detail::Profile graph = kRoomy;
  EXPECT_EQ(accelerated_strategy(graph).at_first, Acceleration::narrow_shares);
  graph.locality.short_edges = 0.5;
  EXPECT_EQ(accelerated_strategy(graph).at_first, Acceleration::extrapolation);
  graph.allows_in_links = graph.ranks_stay_cached = true;
  EXPECT_EQ(accelerated_strategy(graph).at_first, Acceleration::gauss_seidel);
  EXPECT_EQ(accelerated_strategy(graph, 0.995).at_first, Acceleration::extrapolation);
  graph.seems_undirected = true;
  EXPECT_EQ(accelerated_strategy(graph).at_first, Acceleration::gauss_seidel);
  graph.edges = 3 * graph.nodes;
  graph.locality.short_edges = 0;
  EXPECT_EQ(accelerated_strategy(graph).at_first, Acceleration::extrapolation);
  graph.spare_bytes = 1000;
  EXPECT_EQ(accelerated_strategy(graph).when_slow, Acceleration::narrow_shares);
}

TEST(Strategy, WatchesThePaceUnlessSweepsAreCheapAndBetaIsLow) {
  detail::Profile graph = kRoomy;
  EXPECT_EQ(accelerated_strategy(graph).when_overdue, Acceleration::extrapolation);
  graph.ranks_in_memory = false;
  graph.block_nodes = 1000;
  EXPECT_EQ(accelerated_strategy(graph).when_overdue, Acceleration::none);
  graph.nodes = 1'000'000;
  EXPECT_EQ(accelerated_strategy(graph).when_overdue, std::nullopt);
  EXPECT_EQ(accelerated_strategy(graph, 0.95).when_overdue, Acceleration::none);
}

TEST(Strategy, SweepsAsManySideBySideAsPay) {
  detail::Profile graph = kRoomy;
  graph.allows_in_links = true;
  const auto width = [&](std::size_t vectors) { return choose(graph, {}, {}, vectors).width; };
  EXPECT_EQ(width(3), 1U);
  EXPECT_EQ(width(16), 8U);
  graph.edges = 20 * graph.nodes;
  EXPECT_EQ(width(8), 8U);
  EXPECT_EQ(width(9), 16U);
  graph.spare_bytes = 800 * graph.nodes;
  EXPECT_EQ(width(16), 8U);
}

TEST(Strategy, NarrowSharesGiveWayWhereTheResidualShrinksSlowly) {
  const auto after = [](double factor) {
    std::vector<double> residuals{1};
    while (residuals.size() < 8) residuals.push_back(residuals.back() * factor);
    return accelerated_strategy(kRoomy).acceleration_after(residuals);
  };
  EXPECT_EQ(after(0.3), Acceleration::narrow_shares);
  EXPECT_EQ(after(0.8), Acceleration::extrapolation);
}

TEST(Strategy, AStripeFileGetsWhatItsGraphGot) {
  const Graph graph = generate({.nodes = 3000, .model = Model::web});
  const std::string path = ::testing::TempDir() + std::to_string(getpid()) + "-strategy.stripes";
  save(graph, path);
  const Ranking ranking = solve(load(path), {.accelerate = true});
  std::remove(path.c_str());
  EXPECT_EQ(ranking.kernel(), "pull");
  EXPECT_EQ(ranking.acceleration(), "gauss-seidel");
}

TEST(Strategy, APathGetsGaussSeidelOnlyIfItLeadsOneWay) {
  for (const bool undirected : {false, true}) {
    std::vector<std::uint64_t> nodes(500);
    std::iota(nodes.begin(), nodes.end(), 0);
    GraphBuilder builder({.undirected = undirected});
    builder.add_edges(std::span(nodes).first(499), std::span(nodes).last(499));
    builder.add_edges(std::span(nodes).last(1), std::span(nodes).last(1));  // It is no dead end.
    EXPECT_EQ(solve(builder.finish(), {.accelerate = true}).acceleration(),
              undirected ? "extrapolation" : "gauss-seidel");
  }
}

TEST(Waves, ManyCoresStillGetSeveralWaves) {
  const std::vector<std::uint64_t> work(64, 100'000);
  for (const int cores : {2, 8, 64}) {
    const auto waves = detail::cut_into_waves(work, cores);
    EXPECT_GE(waves.size(), 3U);
    EXPECT_EQ(waves.back().end, work.size());
  }
}

TEST(Waves, ALinkFromAnEarlierWaveBringsTheNewShare) {
  const Graph graph = generate({.nodes = 60'000});
  const detail::InLinks& links = detail::GraphAccess::matrix(graph)->in_links();
  ASSERT_GE(links.waves().size(), 2U);
  const auto fresh_part = [&](const std::vector<std::size_t>& wave) {
    const auto sources = links.parts()[wave[0]].live.sources;
    const auto is_fresh = [&](Node source) { return (source & links.fresh_bit()) != 0; };
    return static_cast<double>(std::ranges::count_if(sources, is_fresh)) /
           static_cast<double>(sources.size());
  };
  EXPECT_LT(fresh_part(links.waves().front()), 0.3);
  EXPECT_GT(fresh_part(links.waves().back()), 0.5);
}

TEST(InLinks, ConsecutiveSourcesAreReadAsRuns) {
  std::vector<Edge> edges;
  for (Node i = 0; i < 100'000; ++i) edges.push_back({i / 50, i % 50});
  const Ranking ranking = solve(from_edges(2000, edges), {.iterations = 1});
  EXPECT_EQ(ranking.kernel(), "pull");
  EXPECT_LT(ranking.work().matrix_bytes, edges.size());
}

TEST(Waves, ATileWithHubsIsCutIntoMoreParts) {
  const auto parts = detail::count_parts(std::vector<std::uint64_t>{50'000, 800'000}, 8);
  EXPECT_GE(parts[1], 4 * parts[0]);
}

#if defined(__x86_64__) || defined(__aarch64__)
TEST(Denormals, CountAsZeroInTheSolverAndNowhereElse) {
  const volatile double tiny = 1e-300;
  const auto totals = detail::total_in_parallel(
      1, 1, 1, [&](std::size_t, detail::Totals* own, int) { own->sum = tiny * 1e-10; });
  EXPECT_EQ(totals[0].sum, 0);
  EXPECT_GT(tiny * 1e-10, 0);
}
#endif

}  // namespace
}  // namespace pagerank::testing
