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

TEST(Findings, AnswerFirstAndSayOnceWhatHoldsForSeveralGraphs) {
  std::vector<Measurement> runs;
  for (const char* file : {"a", "b"}) {
    runs.push_back(run_of(file, Method::block_stripe, 2, 1));
    runs.push_back(run_of(file, Method::block_stripe, 100, 2));
    runs.push_back(run_of(file, Method::block_based, 2, 1.5));
    runs.push_back(run_of(file, Method::block_based, 100, 30));
  }
  std::vector<const Measurement*> all;
  all.reserve(runs.size());
  for (const Measurement& run : runs) all.push_back(&run);
  const std::vector<std::string> said = findings_of(all);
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
