#include "bench/verdict.hpp"

#include <gtest/gtest.h>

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
  EXPECT_EQ(contrast(steady, {"B", {{2, 2, 2, 2, 2}}}),
            "B (2.00 s) takes 2.0 times as long as A (1.00 s)");
  const auto says = [&](const std::vector<double>& seconds, const char* phrase) {
    return contrast(steady, {"B", {seconds}}).find(phrase) != std::string::npos;
  };
  EXPECT_TRUE(says({1.02, 1.02, 1.02, 1.02, 1.02}, "are equal"));
  EXPECT_TRUE(says({0.8, 0.9, 1.1, 1.2, 1.3}, "are equal"));
  EXPECT_TRUE(says({0.5, 0.9, 2, 3, 4}, "too scattered"));
  EXPECT_TRUE(says({9}, "too few"));
}

}  // namespace
}  // namespace pagerank::cli
