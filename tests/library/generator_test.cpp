#include <gtest/gtest.h>

#include <cmath>
#include <numeric>
#include <set>

#include "generator/src/scrambler.hpp"
#include "tests/library/reference.hpp"

namespace pagerank::testing {
namespace {

constexpr double kUnlikelyScore = 4.5;

TEST(Generator, RowsHaveDistinctOtherNodes) {
  for (const GeneratorOptions& options :
       {GeneratorOptions{.nodes = 16},
        {.nodes = 60},
        {.nodes = 5000},
        {.nodes = 300, .min_degree = 299, .max_degree = 299},
        {.nodes = 777, .model = Model::rmat},
        {.nodes = 16, .model = Model::web},
        {.nodes = 1, .min_degree = 0, .max_degree = 0, .model = Model::web},
        {.nodes = 300, .min_degree = 299, .max_degree = 299, .model = Model::web},
        {.nodes = 20'000, .model = Model::web}}) {
    const auto rows = drawn_rows(options);
    ASSERT_EQ(rows.size(), options.nodes);
    for (Node node = 0; node < rows.size(); ++node) {
      const std::set<Node> distinct(rows[node].begin(), rows[node].end());
      ASSERT_EQ(distinct.size(), rows[node].size());
      ASSERT_FALSE(distinct.contains(node));
      ASSERT_TRUE(distinct.empty() || *distinct.rbegin() < options.nodes);
    }
  }
}

TEST(Generator, DegreesAreUniform) {
  std::vector<double> counts(10);
  for (const auto& row : drawn_rows({.nodes = 50'000})) ++counts.at(row.size() - 6);
  EXPECT_LT(chi_square_score(counts, {}), kUnlikelyScore);
}

TEST(Generator, DestinationsAreUniformByEitherSampler) {
  for (const std::uint64_t degree : {15, 100}) {
    constexpr std::size_t kNodes = 4000;
    std::vector<double> by_node(kNodes);
    std::vector<double> by_distance(kNodes - 1);
    const auto rows = drawn_rows({.nodes = kNodes, .max_degree = degree});
    for (Node source = 0; source < kNodes; ++source) {
      for (const Node destination : rows[source]) {
        ++by_node[destination];
        ++by_distance.at((destination + kNodes - source) % kNodes - 1);
      }
    }
    EXPECT_LT(chi_square_score(by_node, {}), kUnlikelyScore);
    EXPECT_LT(chi_square_score(by_distance, {}), kUnlikelyScore);
  }
}

TEST(Generator, ChunksAndSeedsAreIndependent) {
  constexpr std::size_t kNodes = 64 * detail::kNodesPerStream;
  const auto rows = drawn_rows({.nodes = kNodes});
  const auto next_seed = drawn_rows({.nodes = kNodes, .seed = 2});
  for (const std::size_t lag : {0, 1, 2, 16}) {
    std::vector<double> degrees(100);
    std::vector<double> destinations(256);
    const auto& others = lag == 0 ? next_seed : rows;
    for (std::size_t node = 0; node + lag * detail::kNodesPerStream < kNodes; ++node) {
      const auto& other = others[node + lag * detail::kNodesPerStream];
      ++degrees[(rows[node].size() - 6) * 10 + other.size() - 6];
      ++destinations[std::size_t{rows[node][0]} * 16 / kNodes * 16 +
                     std::size_t{other[0]} * 16 / kNodes];
    }
    EXPECT_LT(chi_square_score(degrees, {}), kUnlikelyScore) << lag;
    EXPECT_LT(chi_square_score(destinations, {}), kUnlikelyScore) << lag;
  }
}

TEST(Generator, LeavesTheAskedShareOfDeadEnds) {
  const Graph graph = generate({.nodes = 40'000, .dead_ends = 0.25});
  EXPECT_NEAR(static_cast<double>(graph.dead_ends()), 10'000,
              4.5 * std::sqrt(40'000 * 0.25 * 0.75));
}

TEST(Generator, RmatHasGraph500QuadrantSharesAtEveryLevel) {
  // So sparse that few edges are lost as repeats.
  constexpr std::uint64_t kNodes = 1 << 18;
  const auto rows =
      drawn_rows({.nodes = kNodes, .min_degree = 0, .max_degree = 1, .model = Model::rmat});
  const detail::Scrambler scrambler(kNodes, 1);
  std::vector<std::array<double, 4>> counts(18);
  double edges = 0;
  for (Node source = 0; source < kNodes; ++source) {
    for (const Node destination : rows[source]) {
      const Node row = scrambler.backward(source);
      const Node column = scrambler.backward(destination);
      for (int level = 0; level < 18; ++level)
        ++counts[level][(row >> level & 1) * 2 + (column >> level & 1)];
      ++edges;
    }
  }
  const std::array<double, 4> shares{0.57, 0.19, 0.19, 0.05};
  for (const auto& level : counts) {
    for (std::size_t i = 0; i < 4; ++i) EXPECT_NEAR(level[i] / edges, shares[i], 0.007);
  }
}

TEST(Generator, RmatScramblesBothEndsAndKeepsTheMeanDegreeForAnyN) {
  const auto rows =
      drawn_rows({.nodes = 70'001, .min_degree = 2, .max_degree = 2, .model = Model::rmat});
  double edges = 0;
  double odd_sources = 0;
  double odd_destinations = 0;
  for (Node source = 0; source < rows.size(); ++source) {
    for (const Node destination : rows[source]) {
      ++edges;
      odd_sources += source % 2;
      odd_destinations += destination % 2;
    }
  }
  EXPECT_NEAR(edges / 70'001, 2, 0.06);
  EXPECT_NEAR(odd_sources / edges, 0.5, 0.06);  // Unscrambled it is 0.24.
  EXPECT_NEAR(odd_destinations / edges, 0.5, 0.06);
}

constexpr GeneratorOptions kWeb{.nodes = 100'000, .model = Model::web};

TEST(Generator, WebHasDeadEndsAndHeavyTailsBothWays) {
  const auto rows = drawn_rows(kWeb);
  std::vector<double> out_degrees;
  std::vector<double> in_degrees(rows.size());
  for (const auto& row : rows) {
    out_degrees.push_back(static_cast<double>(row.size()));
    for (const Node destination : row) ++in_degrees[destination];
  }
  EXPECT_NEAR(std::ranges::count(out_degrees, 0) / 1e5, 0.225, 0.075);
  EXPECT_NEAR(std::reduce(out_degrees.begin(), out_degrees.end()) / 1e5, 10.5, 2);
  for (const auto& degrees : {out_degrees, in_degrees}) {
    const auto at_least = [&](double least) {
      return std::ranges::count_if(degrees, [&](double degree) { return degree >= least; });
    };
    // A light tail with this mean has no node of degree 300. A power law loses a steady factor.
    EXPECT_GT(at_least(300), 10);
    EXPECT_GT(at_least(300) * 300, at_least(30));
    EXPECT_LT(at_least(30), 10'000);
  }
}

TEST(Generator, WebLinksAreMostlyButNotAllLocal) {
  const auto rows = drawn_rows(kWeb);
  std::vector<std::int64_t> lengths;
  for (std::int64_t source = 0; source < std::ssize(rows); ++source) {
    for (const Node destination : rows[source]) lengths.push_back(std::abs(destination - source));
  }
  std::ranges::sort(lengths);
  // Uniform links would have a median length of 0.29 N.
  EXPECT_LT(lengths[lengths.size() / 2], 100);
  EXPECT_LT(lengths[lengths.size() * 9 / 10], 5000);
  EXPECT_GT(lengths[lengths.size() * 99 / 100], 20'000);
}

TEST(Generator, WebHasClosedGroupsAndConvergesAsSlowlyAsACrawl) {
  // Whatever cannot reach a dead end lies in a closed group, or leads only to such.
  const auto rows = drawn_rows(kWeb);
  std::vector<std::vector<Node>> in_links(rows.size());
  std::vector<Node> reaching;
  std::vector<bool> reaches(rows.size());
  for (Node source = 0; source < rows.size(); ++source) {
    for (const Node destination : rows[source]) in_links[destination].push_back(source);
    reaches[source] = rows[source].empty();
    if (reaches[source]) reaching.push_back(source);
  }
  for (std::size_t next = 0; next < reaching.size(); ++next) {
    for (const Node source : in_links[reaching[next]]) {
      if (!reaches[source]) reaching.push_back(source);
      reaches[source] = true;
    }
  }
  EXPECT_NEAR(std::ranges::count(reaches, false) / 1e5, 0.06, 0.05);
  EXPECT_NEAR(static_cast<double>(solve(generate(kWeb)).iterations()), 100, 20);
}

TEST(Generator, ScramblerIsAPermutation) {
  for (const std::uint32_t count : {1, 2, 3, 64, 1000}) {
    const detail::Scrambler scrambler(count, 7);
    for (std::uint32_t x = 0; x < count; ++x) {
      ASSERT_LT(scrambler.forward(x), count);
      ASSERT_EQ(scrambler.backward(scrambler.forward(x)), x);
    }
  }
}

TEST(Generator, GraphDependsOnNoLayoutThreadCountOrRoute) {
  for (const Model model : {Model::uniform, Model::rmat, Model::web}) {
    GeneratorOptions options{.nodes = 3001, .model = model, .dead_ends = 0.1};
    const Graph first = generate(options);
    const auto ranks = all_ranks(first, {.iterations = 3});
    for (const Route route : {Route::direct, Route::split, Route::dense}) {
      options.route = route;
      for (const auto& [blocks, threads] : {std::pair{1U, 1}, {7U, 3}, {3001U, 8}}) {
        const Graph graph = generate(options, {.blocks = blocks, .threads = threads});
        EXPECT_EQ(graph.checksum(), first.checksum());
        EXPECT_EQ(graph.blocks(), blocks);
        EXPECT_LT(distance(all_ranks(graph, {.iterations = 3}), ranks), 1e-13);
      }
    }
  }
}

TEST(Generator, SeededGraphsNeverChange) {
  EXPECT_EQ(generate({}).checksum(), 0xb6110fcb1224b2daU);
  EXPECT_EQ(generate({.nodes = 500, .max_degree = 200, .seed = 2}).checksum(), 0x669943aa7691775fU);
  EXPECT_EQ(generate({.nodes = 5000, .model = Model::rmat, .dead_ends = 0.1}).checksum(),
            0x33fac4acdc1675e8U);
  EXPECT_EQ(generate(kWeb).checksum(), 0x2e7f4f472712e078U);
}

}  // namespace
}  // namespace pagerank::testing
