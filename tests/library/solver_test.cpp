#include <gtest/gtest.h>
#include <unistd.h>

#include <cmath>

#include "base/src/hash.hpp"
#include "base/src/machine.hpp"
#include "graph/src/store/memory_store.hpp"
#include "pagerank/load.hpp"
#include "pagerank/save.hpp"
#include "solver/src/rank_sort.hpp"
#include "solver/src/solution.hpp"
#include "tests/library/reference.hpp"

namespace pagerank::testing {
namespace {

constexpr GeneratorOptions kSkewed{.nodes = 20'011, .model = Model::rmat};

TEST(RankSort, AgreesWithAComparisonSort) {
  for (const std::uint64_t kinds : {1, 7, 1'000'000}) {
    std::vector<RankedNode> nodes;
    for (Node i = 0; i < 20'000; ++i) {
      const std::uint64_t draw = detail::mix(detail::mix(i) % kinds);
      nodes.push_back({i * 7919 % 20'011,
                       std::ldexp(static_cast<double>(draw % 999), -static_cast<int>(draw >> 58))});
    }
    std::vector<std::pair<double, Node>> expected;
    expected.reserve(nodes.size());
    for (const auto& [node, rank] : nodes) expected.emplace_back(-rank, node);
    std::ranges::sort(expected);
    detail::sort_by_rank(nodes, 3);
    for (std::size_t i = 0; i < nodes.size(); ++i) ASSERT_EQ(nodes[i].node, expected[i].second);
  }
}

TEST(Solver, BitsDoNotDependOnThreads) {
  for (const std::uint64_t blocks : {0, 2}) {
    for (const SolveOptions& options :
         {SolveOptions{}, {.precision = Precision::float32}, {.accelerate = true}}) {
      const Ranking alone = solve(generate(kSkewed, {.blocks = blocks, .threads = 1}), options);
      EXPECT_TRUE(alone.verify().verified);
      for (const int threads : {2, 3, 8}) {
        const Ranking ranking =
            solve(generate(kSkewed, {.blocks = blocks, .threads = threads}), options);
        EXPECT_EQ(ranking.ranks(), alone.ranks());
        EXPECT_EQ(ranking.residuals(), alone.residuals());
      }
    }
  }
}

TEST(Solver, TheVerifiersBoundDoesNotDependOnThreads) {
  for (BuildOptions build : {BuildOptions{},
                             {.blocks = 3},
                             {.method = Method::unblocked},
                             {.blocks = 3, .storage = Storage::file, .ranks = Storage::file}}) {
    std::vector<double> bounds;
    for (const int threads : {1, 3}) {
      build.threads = threads;
      const Verification found = solve(generate(kSkewed, build), {.iterations = 3}).verify();
      EXPECT_TRUE(found.verified);
      bounds.push_back(found.error_bound);
    }
    EXPECT_EQ(bounds[0], bounds[1]);
  }
}

TEST(Solver, AFileThatIsCutShortDuringTheSolveIsRefused) {
  const std::string path = ::testing::TempDir() + std::to_string(getpid()) + "-cut.stripes";
  save(generate({.nodes = 150'000}), path);
  const Graph graph = load(path, {}, {.storage = Storage::file});
  const auto cut = [&](auto...) { EXPECT_EQ(truncate(path.c_str(), 5000), 0); };
  try {
    static_cast<void>(solve(graph, {.progress = cut}));
    ADD_FAILURE() << "the solve went on";
  } catch (const InputError& error) {
    EXPECT_EQ(error.what(), path + ": the file is cut off");
  }
  std::remove(path.c_str());
}

TEST(Solver, MethodsAndBlockCountsTakeThePlainLoopsSteps) {
  const auto expected = textbook_ranks(kSkewed, 5);
  for (const Method method : {Method::block_stripe, Method::block_based, Method::unblocked}) {
    for (const std::uint64_t blocks : {0, 1, 2, 7, 100}) {
      if (method == Method::unblocked && blocks > 1) continue;
      const Graph graph = generate(kSkewed, {.method = method, .blocks = blocks});
      EXPECT_LT(distance(all_ranks(graph, {.iterations = 5}), expected), 1e-13);
    }
  }
}

TEST(Solver, UntiledKernelsTakeThePlainLoopsStepsOnAnyThreads) {
  // More nodes than one window of ranks on disk holds.
  const GeneratorOptions options{
      .nodes = 140'001, .min_degree = 1, .max_degree = 3, .model = Model::web};
  const auto expected = textbook_ranks(options, 2);
  for (const auto& [method, kernel] : {std::pair{Method::block_stripe, Kernel::plain},
                                       {Method::block_based, Kernel::plain},
                                       {Method::unblocked, Kernel::plain},
                                       {Method::unblocked, Kernel::tuned}}) {
    for (const Storage place : {Storage::memory, Storage::file}) {
      BuildOptions build{.method = method,
                         .blocks = method == Method::unblocked ? 1U : 5U,
                         .storage = place,
                         .ranks = place,
                         .threads = 1,
                         .kernel = kernel};
      const auto alone = all_ranks(generate(options, build), {.iterations = 2});
      EXPECT_LT(distance(alone, expected), 1e-13);
      build.threads = 3;
      EXPECT_EQ(all_ranks(generate(options, build), {.iterations = 2}), alone);
    }
  }
}

TEST(Solver, RanksOnDiskTakeThePlainLoopsStepsInBlocksOfAnySize) {
  const auto expected = textbook_ranks(kSkewed, 3);
  for (const Method method : {Method::block_stripe, Method::block_based}) {
    for (const std::uint64_t size : {333, 2048, 2049}) {
      const Graph graph =
          generate(kSkewed, {.method = method, .block_size = size, .ranks = Storage::file});
      EXPECT_LT(distance(all_ranks(graph, {.iterations = 3}), expected), 1e-13);
    }
  }
}

TEST(Solver, BinnedKernelTakesThePlainLoopsSteps) {
  // Ranks far beyond L2, and tiles so narrow that fetching them for each would not pay.
  const GeneratorOptions options{
      .nodes = detail::caches().l2 / 2 + 12'345, .min_degree = 0, .max_degree = 4};
  const auto expected = textbook_ranks(options, 2);
  for (const Storage storage : {Storage::memory, Storage::file}) {
    const Graph graph = generate(options, {.blocks = 60, .storage = storage});
    EXPECT_LT(distance(all_ranks(graph, {.iterations = 2}), expected), 1e-13);
    EXPECT_LT(
        distance(all_ranks(graph, {.iterations = 2, .precision = Precision::float32}), expected),
        1e-6);
  }
}

TEST(Solver, InLinksThatOnlyAccelerationSweepsWaitForIt) {
  // The links are local, but too many ranks for the cache and no runs make pulling slow.
  const auto nodes = static_cast<Node>(std::max(detail::caches().l2, detail::kMiB) / 2 + 1000);
  std::vector<Edge> edges;
  for (Node node = 0; node + 3 < nodes; node += 2) edges.push_back({node, node + 2 + node % 7 / 6});
  const Graph graph = from_edges(nodes, edges);
  const detail::LazyInLinks& links = *detail::GraphAccess::matrix(graph)->lazy_in_links;
  EXPECT_NE(solve(graph, {.iterations = 1}).kernel(), "pull");
  EXPECT_FALSE(links.made());
  EXPECT_TRUE(solve(graph, {.max_iterations = 8, .accelerate = true}).verify().verified);
  EXPECT_TRUE(links.made());
}

TEST(Solver, BinnedKernelServesNarrowShares) {
  const GeneratorOptions options{
      .nodes = detail::caches().l2 + 12'345, .min_degree = 0, .max_degree = 2};
  const Ranking ranking =
      solve(generate(options, {.blocks = 40}), {.beta = 0.1, .accelerate = true});
  EXPECT_EQ(ranking.acceleration(), "narrow-shares");
  EXPECT_EQ(ranking.kernel(), "binned");
  EXPECT_LT(ranking.verify().error_bound, 1e-9);
  EXPECT_LT(ranking.iterations(), 10U);
}

TEST(Solver, NormsAreThoseOfTheChange) {
  const Graph graph = generate(kSkewed);
  const auto before = textbook_ranks(kSkewed, 1);
  const auto after = textbook_ranks(kSkewed, 2);
  double squares = 0;
  double largest = 0;
  for (std::size_t i = 0; i < after.size(); ++i) {
    squares += std::pow(after[i] - before[i], 2);
    largest = std::max(largest, std::abs(after[i] - before[i]));
  }
  const auto second = [&](Norm norm) {
    return solve(graph, {.norm = norm, .iterations = 2}).residuals()[1];
  };
  EXPECT_NEAR(second(Norm::l1), distance(before, after), 1e-13);
  EXPECT_NEAR(second(Norm::l2), std::sqrt(squares), 1e-15);
  EXPECT_NEAR(second(Norm::linf), largest, 1e-15);
}

TEST(Solver, SinglePrecisionIsRightOrRefusedOnAHub) {
  const auto star = [](Node nodes, std::uint64_t blocks) {
    std::vector<Edge> edges{{0, 1}};
    for (Node node = 1; node < nodes; ++node) edges.push_back({node, 0});
    return from_edges(nodes, edges, {}, {.blocks = blocks});
  };
  const SolveOptions single{.iterations = 100, .precision = Precision::float32};
  // The hub has h = beta * (1 - h) + (1 - beta) / N.
  EXPECT_NEAR(solve(star(30'000, 0), single).rank(0), (0.85 + 0.15 / 30'000) / 1.85, 1e-6);
  EXPECT_THROW(solve(star(200'000, 2), single), InputError);
}

TEST(Solver, BlockBasedScansEveryEdgeForEveryBlock) {
  for (const Storage storage : {Storage::memory, Storage::file, Storage::sqlite}) {
    for (const auto& [method, scans] :
         {std::pair{Method::block_based, 7U}, {Method::block_stripe, 1U}}) {
      for (const Kernel kernel : {Kernel::tuned, Kernel::plain}) {
        const Graph graph = generate(
            {.nodes = 3000}, {.method = method, .blocks = 7, .storage = storage, .kernel = kernel});
        EXPECT_EQ(
            detail::RankingAccess::solution(solve(graph, {.iterations = 1})).work.edges_scanned,
            scans * graph.edges());
      }
    }
  }
}

TEST(Solver, ProgressCanCancel) {
  const auto cancel = [](std::string_view phase, double, double) {
    if (phase == "iterating") throw std::logic_error("cancelled");
  };
  EXPECT_THROW(solve(generate({.nodes = 100}), {.progress = cancel}), std::logic_error);
}

TEST(Solver, CallbacksAreNotKept) {
  const auto calls = std::make_shared<int>(0);
  const auto counter = [&] { return [calls](auto...) { ++*calls; }; };
  const Graph graph = generate({.nodes = 100}, {.progress = counter(), .note = counter()});
  const Ranking ranking = solve(graph, {.progress = counter(), .note = counter()});
  EXPECT_GT(*calls, 0);
  EXPECT_EQ(calls.use_count(), 1);
}

TEST(Solver, RefusesBadOptions) {
  const Graph graph = generate({.nodes = 100});
  for (const SolveOptions& options : {SolveOptions{.beta = 1},
                                      {.beta = NAN},
                                      {.epsilon = -1},
                                      {.checkpoint = "-"},
                                      {.personalization = {{100, 1}}},
                                      {.personalization = {{0, 0}}},
                                      {.dangling = {{100, 1}}},
                                      {.start = {{0, -1}}}}) {
    EXPECT_THROW(solve(graph, options), OptionError);
  }
  EXPECT_THROW(from_edges(2, std::vector<Edge>{{0, 2}}), InputError);
}

TEST(Verifier, CatchesADroppedEdge) {
  const Graph graph = generate({.nodes = 1000}, {.blocks = 2});
  const auto damaged = std::make_shared<detail::Matrix>(*detail::GraphAccess::matrix(graph));
  std::vector<detail::Slab> slabs;
  damaged->edges->scanner(damaged->plan)->scan({0, 2}, [&](const auto& batch, bool) {
    slabs = batch.slabs();
  });
  ++slabs[0].first_edge;
  damaged->edges = std::make_shared<detail::MemoryStore>(slabs, damaged->plan.tiling,
                                                         detail::GraphAccess::matrix(graph));
  EXPECT_TRUE(solve(graph).verify().verified);
  EXPECT_FALSE(solve(detail::GraphAccess::wrap(damaged)).verify().verified);

  // The same ranks against the whole matrix: as if only the kernel had lost the edge.
  const auto solution = std::make_shared<detail::Solution>(
      detail::RankingAccess::solution(solve(detail::GraphAccess::wrap(damaged))));
  solution->matrix = detail::GraphAccess::matrix(graph);
  EXPECT_FALSE(detail::RankingAccess::wrap(solution).verify().verified);
}

TEST(Verifier, KnowsWhereDeadEndsLead) {
  const Graph graph = generate({.nodes = 1000, .dead_ends = 0.1});
  const auto solution = std::make_shared<detail::Solution>(
      detail::RankingAccess::solution(solve(graph, {.dangling = {{7, 1}}})));
  EXPECT_TRUE(detail::RankingAccess::wrap(solution).verify().verified);
  solution->options.dangling.clear();
  EXPECT_FALSE(detail::RankingAccess::wrap(solution).verify().verified);
}

TEST(Verifier, CatchesRankInTheWrongPlace) {
  const Ranking ranking = solve(generate({.nodes = 1000}));
  double* ranks = std::get<0>(detail::RankingAccess::solution(ranking).ranks).at(0);
  ranks[0] += 1e-8;
  ranks[1] -= 1e-8;
  EXPECT_FALSE(ranking.verify().verified);
}

}  // namespace
}  // namespace pagerank::testing
