#include "bench/verdict.hpp"

#include <gtest/gtest.h>

#include "bench/findings.hpp"

namespace pagerank::cli {
namespace {

// Mann and Whitney's table, two-sided at 5%: U may be 0 with four samples each, and 2 with five.
TEST(Verdict, FollowsTheTableOfCriticalValues) {
  EXPECT_FALSE(differ({{1, 2, 3}}, {{7, 8, 9}}));
  EXPECT_TRUE(differ({{1, 2, 3, 4}}, {{5, 6, 7, 8}}));
  EXPECT_FALSE(differ({{1, 2, 3, 5.5}}, {{5, 6, 7, 8}}));
  EXPECT_TRUE(differ({{6, 7, 8, 9, 10}}, {{1, 2, 3, 4, 7.5}}));
  EXPECT_FALSE(differ({{6, 7, 8, 9, 10}}, {{1, 2, 3, 4, 8.5}}));
}

// The ratios' logarithms have t = 25 in the first case, and 1.2 in the second. At 1% it needs 4.6.
TEST(Verdict, SeesASteadyRatioThroughSlowRounds) {
  EXPECT_TRUE(differ({{1, 1, 2, 2, 1}}, {{1.3, 1.35, 2.7, 2.6, 1.28}}));
  EXPECT_FALSE(differ({{1, 1, 2, 2, 1}}, {{2.7, 1.35, 1.3, 2.6, 1.28}}));
}

TEST(Measurement, ARoundsRunsMakeOneSampleWithoutTheirExtremes) {
  Measurement measurement({});
  const auto add = [&](std::uint64_t round, const std::vector<double>& seconds) {
    RunResult runs;
    runs.build = runs.solve = runs.top_k = runs.communication = runs.main_thread_cpu = {seconds};
    measurement.add(runs, round);
  };
  add(0, {90, 2});
  add(0, {3, 7, 0});
  add(1, {5});
  EXPECT_EQ(measurement.result().solve.seconds, (std::vector<double>{4, 5}));
}

TEST(Verdict, SaysOnlyWhatTheSamplesShow) {
  const Contender steady{"A", {{1, 1, 1, 1, 1}}};
  EXPECT_EQ(contrast(steady, {"B", {{2, 2, 2, 2, 2}}}), "B takes 2.0 times as long as A");
  EXPECT_EQ(contrast(steady, {"B", {{9}}}), "A takes 1.00 s, and B 9.00 s");
  EXPECT_EQ(order_of(steady.samples, {{2, 2, 2, 2, 2}}), Order::faster);
  EXPECT_EQ(order_of({{2, 2, 2, 2, 2}}, steady.samples), Order::slower);
  EXPECT_EQ(order_of(steady.samples, {{1.02, 1.02, 1.02, 1.02, 1.02}}), Order::level);
  EXPECT_EQ(order_of(steady.samples, {{0.8, 0.9, 1.1, 1.2, 1.3}}), Order::level);
  EXPECT_EQ(order_of(steady.samples, {{0.5, 0.9, 2, 3, 4}}), Order::too_scattered);
  EXPECT_EQ(order_of(steady.samples, {{9}}), Order::too_few);
}

/// A verified run of a million edges among 200,000 nodes, each of whose solves took so long.
Measurement run_of(const char* file, Method method, std::uint64_t blocks, double seconds) {
  const bool rescans = method == Method::block_based;
  RunResult run;
  run.counts = {200'000, 1'000'000};
  run.blocks = blocks;
  run.layout.tile_size = 200'000 / blocks;
  run.kernel = rescans ? "filter" : "direct";
  run.census.old_rank_lines = blocks * 10'000;
  run.residuals = {0};
  run.converged = true;
  run.work = {.sweeps = 1, .matrix_bytes = (rescans ? blocks : 1) * 4'000'000};
  run.verification = Verification{.verified = true};
  run.settings.input = file;
  run.settings.build = {.method = method, .blocks = blocks};
  run.build.seconds.assign(5, 9);
  run.solve.seconds.assign(5, seconds);
  return Measurement({file, {}, run.settings}, run);
}

std::vector<std::string> findings_on(const std::vector<Measurement>& runs) {
  std::vector<const Measurement*> all;
  all.reserve(runs.size());
  for (const Measurement& run : runs) all.push_back(&run);
  return findings_of(all);
}

template <class Change>
Measurement changed(const Measurement& measurement, Change change) {
  RunResult run = measurement.result();
  change(run);
  return Measurement({"", {}, run.settings}, run);
}

TEST(Findings, AdviseAutoWhereItWinsWithAnotherKernel) {
  const Measurement chosen = changed(run_of("a", Method::block_stripe, 80, 1), [](RunResult& run) {
    run.settings.build.blocks = 0;
    run.kernel = "pull";
  });
  EXPECT_EQ(findings_on({chosen, run_of("a", Method::block_stripe, 80, 2),
                         run_of("a", Method::unblocked, 1, 1)})[0],
            "In short: Use block-stripe with --blocks=auto, which solves a in 1.00 s. It chose 80 "
            "blocks and the pull kernel. With --blocks=80 the direct kernel runs, and takes 2.0 "
            "times as long. Unblocked is about as fast as block-stripe with --blocks=auto.");
}

TEST(Findings, NameTheSizeFromWhichBlocksAlwaysPay) {
  std::vector<Measurement> runs;
  for (std::uint64_t nodes = 10; const double unblocked : {2.0, 0.8, 1.5, 3.0}) {
    const auto resize = [&](RunResult& run) {
      run.counts.nodes = run.settings.generator.nodes = nodes;
    };
    runs.push_back(changed(run_of("", Method::block_stripe, 2, 1), resize));
    runs.push_back(changed(run_of("", Method::unblocked, 1, unblocked), resize));
    nodes *= 10;
  }
  const std::string said = findings_on(runs)[1];
  EXPECT_NE(said.find("they pay from 1000 nodes on"), std::string::npos) << said;
  EXPECT_TRUE(said.ends_with("2.0 at 10, 0.8 at 100, 1.5 at 1000, 3.0 at 10000 nodes."));
}

TEST(Findings, AnswerFirstAndSayOnceWhatHoldsForSeveralGraphs) {
  std::vector<Measurement> runs;
  for (const char* file : {"a", "b"}) {
    runs.push_back(run_of(file, Method::block_stripe, 2, 1));
    runs.push_back(run_of(file, Method::block_stripe, 100, 2));
    runs.push_back(run_of(file, Method::block_based, 2, 1.5));
    runs.push_back(run_of(file, Method::block_based, 100, 30));
  }
  const std::vector<std::string> said = findings_on(runs);
  EXPECT_EQ(said.at(0),
            "In short: Use block-stripe with 2 blocks, which solves a in 1.00 s. With 100 blocks "
            "it takes 2.0 times as long, because each block fetches the old ranks through the "
            "caches again. Block-based takes up to 30 times as long.");
  EXPECT_TRUE(said.at(1).starts_with("What do more blocks cost? Block-stripe slows down, because"));
  EXPECT_NE(said.at(1).find("modelled traffic; for b, using 100 blocks takes 2.0 times"),
            std::string::npos);
  EXPECT_TRUE(
      said.at(2).ends_with("takes 20 times as long as using 2, with 50 times the bytes read."));
}

}  // namespace
}  // namespace pagerank::cli
