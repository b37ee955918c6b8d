#include <gtest/gtest.h>

#include <random>
#include <set>

#include "pagerank/build.hpp"
#include "tests/library/reference.hpp"

namespace pagerank::testing {
namespace {

using Numbers = std::vector<std::uint64_t>;
using Texts = std::vector<std::string_view>;

TEST(GraphBuilder, NumbersItsIdsInOrderOverSeveralParts) {
  GraphBuilder builder({.undirected = true, .weights = true});
  builder.add_edges(Numbers{UINT64_MAX, 7}, Numbers{7, 7}, std::vector{2.0, 1.0});
  builder.add_nodes(Numbers{3});
  builder.add_edges(Numbers{9}, Numbers{7}, std::vector{5.0});
  const Graph graph = builder.finish();
  EXPECT_EQ((Numbers{graph.number(0), graph.number(1), graph.number(2), graph.number(3)}),
            (Numbers{3, 7, 9, UINT64_MAX}));
  const SmallGraph same{4, {{3, 1}, {1, 3}, {1, 1}, {2, 1}, {1, 2}}, {2, 2, 1, 5, 5}};
  EXPECT_LT(distance(all_ranks(graph), exact_ranks(same, 0.85)), 1e-8);
  EXPECT_THROW(builder.finish(), OptionError);
}

TEST(GraphBuilder, TakesMoreNamesThanFitOnePieceUnderACap) {
  std::vector<std::string> names;
  for (int node = 0; node <= 30'000; ++node) names.push_back("node " + std::to_string(node));
  const Texts views(names.begin(), names.end());
  GraphBuilder builder({}, {.memory = 20 << 20});
  builder.add_nodes(Texts{"alone"});
  builder.add_edges(std::span(views).first(30'000), std::span(views).last(30'000));
  const Graph graph = builder.finish();
  EXPECT_EQ((Numbers{graph.nodes(), graph.edges(), graph.dead_ends()}),
            (Numbers{30'002, 30'000, 2}));
  EXPECT_EQ(graph.id(0), "alone");
  EXPECT_THROW(static_cast<void>(graph.number(0)), OptionError);
}

TEST(GraphBuilder, MirrorsOnlyTheEdgesThatAreAddedAsUndirected) {
  GraphBuilder builder;
  builder.add_edges(Numbers{0}, Numbers{1});
  builder.set_undirected(true);
  builder.add_edges(Numbers{1, 2}, Numbers{2, 2});
  builder.set_undirected(false);
  builder.add_edges(Numbers{3}, Numbers{0});
  const SparseRows rows = to_rows(builder.finish());
  EXPECT_EQ(rows.starts, (Numbers{0, 1, 2, 4, 5}));
  EXPECT_EQ(std::multiset(rows.targets.begin(), rows.targets.end()),
            (std::multiset<Node>{0, 1, 1, 2, 2}));
}

TEST(GraphBuilder, NamesItsNumbersAndJoinsThoseWithEqualNames) {
  const Texts names{"c", "unused", "a", "b", "a"};
  GraphBuilder builder;
  builder.add_edges(Numbers{0, 2, 4}, Numbers{2, 3, 3});
  builder.set_names(names);
  const Graph graph = builder.finish();
  EXPECT_EQ(graph.id(0) + graph.id(1) + graph.id(2), "abc");
  const SparseRows rows = to_rows(graph);
  EXPECT_EQ(rows.starts, (Numbers{0, 1, 1, 2}));
  EXPECT_EQ(rows.targets, (std::vector<Node>{1, 0}));

  const auto with_node = [](std::uint64_t id) {
    GraphBuilder one;
    one.add_nodes(Numbers{id});
    return one;
  };
  EXPECT_THROW(with_node(5).set_names(names), InputError);
  GraphBuilder named = with_node(4);
  named.set_names(names);
  EXPECT_THROW(named.add_nodes(Numbers{0}), OptionError);
}

TEST(GraphBuilder, SortsManyNamesAsStringsAreSorted) {
  std::mt19937 random(1);
  std::vector<std::string> names(20'000);
  for (std::string& name : names) {
    for (auto left = 1 + random() % 12; left > 0; --left)
      name += std::array{"a", "b", "~", "\u00e9"}[random() % 4];
  }
  GraphBuilder builder;
  builder.add_nodes(Texts(names.begin(), names.end()));
  const Graph graph = builder.finish();
  Node node = 0;
  for (const std::string& name : std::set(names.begin(), names.end()))
    ASSERT_EQ(graph.id(node++), name);
  EXPECT_EQ(node, graph.nodes());
}

TEST(GraphBuilder, RefusesBadParts) {
  const Numbers one{1};
  EXPECT_THROW(GraphBuilder().add_edges(one, Numbers{}), OptionError);
  EXPECT_THROW(GraphBuilder().add_edges(one, one, std::vector{1.0}), OptionError);
  EXPECT_THROW(GraphBuilder({.weights = true}).add_edges(one, one), OptionError);
  EXPECT_THROW(GraphBuilder({.weights = true}).add_edges(one, one, std::vector{-1.0}), InputError);
  EXPECT_THROW(GraphBuilder().add_nodes(Texts{""}), InputError);
  EXPECT_THROW(GraphBuilder().add_nodes(Texts{"\xFF"}), InputError);
  EXPECT_THROW(GraphBuilder().finish(), InputError);
  GraphBuilder mixed;
  mixed.add_nodes(one);
  EXPECT_THROW(mixed.add_nodes(Texts{"a"}), OptionError);
}

}  // namespace
}  // namespace pagerank::testing
