#include "solver/src/kernels/vector_kernels.hpp"

#include <gtest/gtest.h>

#include <array>
#include <numeric>

#include "tests/library/reference.hpp"

namespace pagerank::testing {
namespace {

class EveryVectorTarget : public ::testing::TestWithParam<detail::VectorKernels> {};

// Several runs of whole vectors, and a rest.
constexpr std::size_t kCount = 1003;

/// Whole numbers and quarters, which every order of addition sums exactly.
template <class Real>
void expect_finished(const detail::VectorKernels& kernels, Norm norm) {
  std::vector<Real> sums(kCount);
  std::vector<Real> scales(kCount);
  std::vector<Real> ranks(kCount);
  std::vector<Real> expected_ranks(kCount);
  std::vector<Real> expected_shares(kCount);
  detail::Totals expected;
  for (std::size_t i = 0; i < kCount; ++i) {
    sums[i] = static_cast<Real>(i % 17);
    scales[i] = static_cast<Real>(i % 3) / 4;
    ranks[i] = static_cast<Real>(i % 29);
    expected_ranks[i] = sums[i] + 2;
    expected_shares[i] = expected_ranks[i] * scales[i];
    const double change = expected_ranks[i] - ranks[i];
    expected +=
        {std::abs(change), change * change, std::abs(change), i % 3 == 0 ? expected_ranks[i] : 0};
  }

  detail::Totals totals;
  const Real teleport = 2;
  kernels.finish(detail::Finish<Real>{.nodes = {kCount, 1, &totals, norm},
                                      .sums = sums.data(),
                                      .teleports = &teleport,
                                      .scales = scales.data(),
                                      .shares = sums.data(),
                                      .old = ranks.data(),
                                      .ranks = ranks.data()});
  EXPECT_EQ(ranks, expected_ranks);
  EXPECT_EQ(sums, expected_shares);
  EXPECT_EQ(totals.on_dead_ends, expected.on_dead_ends);
  EXPECT_EQ(totals.norm(norm), expected.norm(norm));
}

TEST_P(EveryVectorTarget, FinishesNodes) {
  for (const Norm norm : {Norm::l1, Norm::l2, Norm::linf}) {
    expect_finished<double>(GetParam(), norm);
    expect_finished<float>(GetParam(), norm);
  }
}

/// Five nodes again and again, worked out by hand.
template <class Real>
void expect_pushed(const detail::VectorKernels& kernels) {
  constexpr std::size_t kRounds = 201;
  const auto repeated = []<class T>(std::array<T, 5> values) {
    std::vector<T> all;
    for (std::size_t i = 0; i < kRounds; ++i) all.insert(all.end(), values.begin(), values.end());
    return all;
  };
  using Five = std::array<Real, 5>;
  const auto sums = repeated(std::array<float, 5>{1, 7, -9, 1026, 0});
  const auto listed = repeated(Five{0, 2, 0, 0, 0.25});
  const auto scales = repeated(Five{0.5, 0, 1, 1, 1});
  auto ranks = repeated(Five{4, 1, 2, 0, 0});
  auto sent = repeated(Five{1, 0, 2, 0, 0});
  std::vector<detail::Narrow> shares(sums.size() + 1);
  detail::Totals totals;
  kernels.push(detail::Push<Real>{.nodes = {sums.size(), 1, &totals, Norm::linf},
                                  .sums = sums.data(),
                                  .teleport = 1,
                                  .listed = listed.data(),
                                  .scales = scales.data(),
                                  .ranks = ranks.data(),
                                  .sent = sent.data(),
                                  .shares = shares.data()});
  EXPECT_EQ(ranks, repeated(Five{6, 11, -6, 1027, 1.25}));
  // 1027 is rounded to 8 bits.
  EXPECT_EQ(sent, repeated(Five{3, 0, -6, 1024, 1.25}));
  for (std::size_t i = 0; i < sums.size(); ++i) {
    EXPECT_EQ(detail::load_share(&shares[i]), (Five{2, 0, -8, 1024, 1.25})[i % 5]);
  }
  EXPECT_EQ(totals.l1, kRounds * (2 + 10 + 8 + 1027 + 1.25));
  EXPECT_EQ(totals.largest, 1027);
  EXPECT_EQ(totals.sum, kRounds * (2 - 8 + 1027 + 1.25));
  EXPECT_EQ(totals.on_dead_ends, kRounds * 7);
  EXPECT_EQ(totals.rank_sum, kRounds * (6 + 11 + 1027 + 1.25));
}

TEST_P(EveryVectorTarget, PushesNarrowShares) {
  expect_pushed<double>(GetParam());
  expect_pushed<float>(GetParam());
}

TEST_P(EveryVectorTarget, MeasuresAndWeighsAChange) {
  const std::vector<float> values(kCount, -2);
  const std::vector<float> factors(kCount, 0.25);
  const std::vector<float> series(kCount, 5);
  const std::vector<float> leaks(kCount, 3);
  detail::Totals totals;
  GetParam().measure(
      {{kCount, 1, &totals, Norm::l2}, values.data(), factors.data(), series.data(), leaks.data()});
  EXPECT_EQ(totals.l1, 0.5 * kCount);
  EXPECT_EQ(totals.squares, 0.25 * kCount);
  EXPECT_EQ(totals.sum, -2.5 * kCount);
  EXPECT_EQ(totals.on_dead_ends, -6.0 * kCount);
}

TEST_P(EveryVectorTarget, SharesOutAVectorWithoutOldRanks) {
  const std::vector<double> ranks(kCount, -2);
  const std::vector<double> scales(kCount, 0.25);
  std::vector<double> shares(kCount);
  detail::Totals totals;
  const double teleport = 0;
  GetParam().finish(detail::Finish<double>{.nodes = {kCount, 1, &totals},
                                           .sums = ranks.data(),
                                           .teleports = &teleport,
                                           .scales = scales.data(),
                                           .shares = shares.data()});
  EXPECT_EQ(shares, std::vector<double>(kCount, -0.5));
  EXPECT_EQ(totals.norm(Norm::l1), 2.0 * kCount);
}

TEST_P(EveryVectorTarget, FindsOffsets) {
  std::vector<std::uint16_t> offsets(kCount);
  std::iota(offsets.begin(), offsets.end(), 32'000);
  const auto find = [&](std::uint32_t first, std::uint32_t size, bool inside) {
    return GetParam().find_offset(offsets.data(), kCount, first, size, inside);
  };
  EXPECT_EQ(find(32'801, 5, true), 801U);
  EXPECT_EQ(find(33'002, 5, true), 1002U);
  EXPECT_EQ(find(0, 32'000, true), kCount);
  EXPECT_EQ(find(0, 32'900, false), 900U);
  EXPECT_EQ(find(0, 65'536, false), kCount);
}

TEST_P(EveryVectorTarget, MultipliesAndCombinesVectors) {
  const std::vector<float> ones(kCount, 1);
  std::vector<float> twos(kCount, 2);
  const std::array<const float*, 2> vectors{ones.data(), twos.data()};
  std::array<double, 4> products{};
  GetParam().add_dot_products({.count = kCount}, vectors, nullptr, products.data());
  EXPECT_EQ(products, (std::array<double, 4>{kCount, 2 * kCount, 0, 4 * kCount}));
  GetParam().add_dot_products({.count = kCount}, vectors, twos.data(), products.data());
  EXPECT_EQ(products, (std::array<double, 4>{5 * kCount, 10 * kCount, 0, 20 * kCount}));
  const std::array factors{1.0F, -2.0F};
  GetParam().combine({.count = kCount}, vectors, factors.data(), twos.data());
  EXPECT_EQ(twos, std::vector<float>(kCount, -3));
  GetParam().multiply({.count = kCount}, twos.data(), twos.data(), twos.data());
  EXPECT_EQ(twos, std::vector<float>(kCount, 9));
}

TEST_P(EveryVectorTarget, SolvesWholeGraphs) {
  const detail::VectorKernels best = std::exchange(detail::vector_kernels(), GetParam());
  EXPECT_EQ(processor().vector_target, GetParam().target);
  const GeneratorOptions options{.nodes = 5003, .model = Model::web};
  const auto after_five = textbook_ranks(options, 5);
  const auto converged = textbook_ranks(options, 200);
  for (const Method method : {Method::block_stripe, Method::block_based}) {
    const Graph graph = generate(options, {.method = method, .blocks = 7});
    EXPECT_LT(distance(all_ranks(graph, {.iterations = 5}), after_five), 1e-13);
    EXPECT_LT(
        distance(all_ranks(graph, {.iterations = 5, .precision = Precision::float32}), after_five),
        1e-6);
    EXPECT_LT(distance(all_ranks(graph, {.accelerate = true}), converged), 6e-9);
  }
  EXPECT_LT(distance(all_ranks(generate(options), {.accelerate = true}), converged), 6e-9);
  const Ranking last =
      solve_all(generate(options), std::vector<NodeValues>(6), {.accelerate = true}).back();
  EXPECT_EQ(last.kernel(), "side-by-side");
  EXPECT_LT(distance(last.ranks(), converged), 6e-9);
  detail::vector_kernels() = best;
}

INSTANTIATE_TEST_SUITE_P(Runnable, EveryVectorTarget,
                         ::testing::ValuesIn(detail::runnable_vector_kernels()),
                         [](const auto& kernels) { return std::string(kernels.param.target); });

}  // namespace
}  // namespace pagerank::testing
