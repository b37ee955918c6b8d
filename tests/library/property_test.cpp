// Seeded through RC_PARAMS, which tests/CMakeLists.txt sets.
#include <gtest/gtest.h>
#include <rapidcheck.h>

#include <random>

#include "graph/src/matrix/planning/partition.hpp"
#include "tests/library/reference.hpp"

namespace pagerank::testing {
namespace {

/// From 0 to `bound` - 1. Failures shrink towards 0.
std::uint32_t pick(std::uint32_t bound) {
  return *rc::gen::resize(rc::kNominalSize, rc::gen::inRange<std::uint32_t>(0, bound));
}

/// With dead ends, traps, loops, repeats, and perhaps unequal or zero weights, a
/// personalization and other places for the dead ends' rank.
SmallGraph pick_graph() {
  SmallGraph graph{.nodes = 1 + pick(30)};
  std::mt19937 random(pick(1'000'000));
  const auto node = [&] { return static_cast<Node>(random() % graph.nodes); };
  const bool weighted = pick(2) == 1;
  for (std::uint32_t count = pick(graph.nodes * (pick(2) == 0 ? 2 : 12)); count > 0; --count) {
    graph.edges.push_back({node(), node()});
    if (weighted) graph.weights.push_back(static_cast<double>(random() % 20) / 7);
  }
  for (NodeValues* values : {&graph.personalization, &graph.dangling}) {
    for (std::uint32_t count = pick(2) * pick(5); count > 0; --count) {
      values->emplace_back(node(), count);
    }
  }
  return graph;
}

void check_against_exact(bool accelerate, Precision precision, double epsilon) {
  const SmallGraph small = pick_graph();
  const double beta = std::array{0.85, 0.0, 0.5, 0.95}[pick(4)];
  BuildOptions build{.threads = 1 + static_cast<int>(pick(3))};
  if (pick(3) != 0) {
    build.method = static_cast<Method>(pick(3));
    (pick(2) == 0 ? build.blocks : build.block_size) = 1 + pick(small.nodes);
    if (build.method == Method::unblocked) build.blocks = build.block_size = 0;
    build.kernel = static_cast<Kernel>(pick(2));
    build.storage = static_cast<Storage>(pick(3));
    build.ranks = static_cast<Storage>(pick(2));
  }
  const Graph graph = from_edges(small.nodes, small.edges, small.weights, build);
  const SolveOptions options{.beta = beta,
                             .epsilon = epsilon,
                             .precision = precision,
                             .accelerate = accelerate,
                             .personalization = small.personalization,
                             .dangling = small.dangling};
  const double error = distance(all_ranks(graph, options), exact_ranks(small, beta));
  const double rounding = precision == Precision::float64 ? 1e-14 : 1e-6;
  RC_ASSERT(error <= (beta * epsilon + rounding) / (1 - beta));
  RC_ASSERT(error <= solve(graph, options).verify().error_bound + 1e-13);
}

TEST(Property, RanksAreTheExactSolution) {
  EXPECT_TRUE(rc::check([] { check_against_exact(false, Precision::float64, 1e-11); }));
}

TEST(Property, ManyPersonalizationsKeepTheErrorBoundOfOne) {
  EXPECT_TRUE(rc::check([] {
    SmallGraph small = pick_graph();
    std::vector<NodeValues> all(6 + pick(14));
    for (NodeValues& values : all) {
      for (auto count = pick(4); count > 0; --count) values.emplace_back(pick(small.nodes), count);
    }
    const SolveOptions options{.beta = std::array{0.85, 0.0, 0.5, 0.99}[pick(4)],
                               .epsilon = std::array{1e-9, 1e-2, 1e-13}[pick(3)],
                               .max_iterations = 5000,
                               .accelerate = pick(4) != 0,
                               .start = small.personalization,
                               .dangling = small.dangling};
    const auto rankings =
        solve_all(from_edges(small.nodes, small.edges, small.weights), all, options);
    RC_ASSERT(rankings.size() == all.size());
    for (std::size_t i = 0; i < all.size(); ++i) {
      small.personalization = all[i];
      RC_ASSERT(rankings[i].converged() && rankings[i].verify().verified);
      RC_ASSERT(distance(rankings[i].ranks(), exact_ranks(small, options.beta)) <=
                (options.beta * rankings[i].epsilon() + 1e-14) / (1 - options.beta));
    }
  }));
}

TEST(Property, SinglePrecisionIsClose) {
  EXPECT_TRUE(rc::check([] { check_against_exact(pick(2) == 1, Precision::float32, 1e-5); }));
}

TEST(Property, AccelerationKeepsThePlainErrorBound) {
  EXPECT_TRUE(rc::check([] {
    check_against_exact(true, Precision::float64, std::array{1e-9, 1e-3, 1e-12}[pick(3)]);
  }));
}

TEST(Property, TopIsThePrefixOfAFullSort) {
  EXPECT_TRUE(rc::check([] {
    const SmallGraph small = pick_graph();
    const Ranking ranking = solve(from_edges(small.nodes, small.edges));
    std::vector<std::pair<double, Node>> sorted(small.nodes);
    for (Node node = 0; node < small.nodes; ++node) sorted[node] = {-ranking.rank(node), node};
    std::sort(sorted.begin(), sorted.end());
    const std::uint32_t count = pick(small.nodes + 3);
    const auto top = ranking.top(count);
    RC_ASSERT(top.size() == std::min(count, small.nodes));
    for (std::size_t i = 0; i < top.size(); ++i) RC_ASSERT(top[i].node == sorted[i].second);
  }));
}

TEST(Property, TilesDivideStripesExactlyUpToTheLastNode) {
  EXPECT_TRUE(rc::check([] {
    const std::uint32_t nodes = pick(2) == 0 ? 1 + pick(1000) : UINT32_MAX - pick(1000);
    const std::uint32_t number = 1 + pick(pick(2) == 0 ? nodes : std::min(nodes, 50U));
    const bool by_count = pick(2) == 0;
    const auto stripes = by_count ? detail::Partition::into(nodes, number)
                                  : detail::Partition::by_size(nodes, number);
    RC_ASSERT(stripes.count() ==
              (by_count ? number : (std::uint64_t{nodes} + number - 1) / number));
    const detail::Tiling tiling(stripes, 1 + pick(stripes.width() / stripes.divisor()));
    const std::uint32_t tile = pick(tiling.tiles.count());
    const detail::Range range = tiling.tiles.range(tile);
    RC_ASSERT(!range.empty());
    for (const std::uint64_t node : {range.begin, range.end - 1}) {
      RC_ASSERT(tiling.tiles.part_of(node) == tile);
      RC_ASSERT(stripes.part_of(node) == tiling.stripe_of(tile));
    }
  }));
}

}  // namespace
}  // namespace pagerank::testing
