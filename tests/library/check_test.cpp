// The check as a C++ program calls it, with lists in memory and in every layout.
#include "pagerank/check.hpp"

#include <gtest/gtest.h>

#include "tests/library/reference.hpp"

namespace pagerank::testing {
namespace {

RankList list_of(const std::vector<double>& ranks) {
  RankList list;
  for (Node node = 0; node < ranks.size(); ++node) list.scores.emplace_back(node, ranks[node]);
  return list;
}

TEST(CheckRanks, ExplainsLoopsAndAnotherBetaInEveryLayout) {
  const SmallGraph graph{6, {{0, 1}, {0, 2}, {1, 2}, {2, 0}, {2, 3}, {4, 2}, {1, 5}}};
  SmallGraph looped = graph;
  looped.edges.insert(looped.edges.end(), {{3, 3}, {5, 5}});
  const std::vector lists{list_of(exact_ranks(graph, 0.85)), list_of(exact_ranks(looped, 0.7)),
                          RankList{}};
  for (const BuildOptions& build : {BuildOptions{},
                                    {.method = Method::block_based, .blocks = 2},
                                    {.method = Method::unblocked},
                                    {.blocks = 3, .kernel = Kernel::plain},
                                    {.storage = Storage::sqlite},
                                    {.storage = Storage::file, .ranks = Storage::file}}) {
    const std::vector<Check> checks = check_ranks(from_edges(6, graph.edges, {}, build), lists);
    EXPECT_EQ(checks[0].verdict, Verdict::right);
    ASSERT_EQ(checks[1].causes.size(), 2U);
    EXPECT_EQ(checks[1].causes[0].value, 0.7);
    EXPECT_EQ(checks[1].causes[1].name, "dead-ends-loop");
    EXPECT_EQ(checks[2].verdict, Verdict::unreadable);
  }
}

TEST(CheckRanks, TheSolversOwnBoundHoldsInEveryNorm) {
  const SmallGraph graph{4, {{0, 0}, {0, 1}, {1, 0}, {1, 2}, {2, 2}, {3, 0}}};
  for (const Norm norm : {Norm::l1, Norm::l2, Norm::linf}) {
    const Ranking ranking = solve(from_edges(4, graph.edges), {.epsilon = 0.01, .norm = norm});
    const double error = distance(ranking.ranks(), exact_ranks(graph, 0.85));
    EXPECT_LE(error, ranking.error_bound());
    EXPECT_LT(ranking.error_bound(), 20 * error);
  }
}

}  // namespace
}  // namespace pagerank::testing
