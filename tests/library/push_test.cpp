#include "pagerank/push.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <random>
#include <thread>

#include "tests/library/reference.hpp"

namespace pagerank::testing {
namespace {

std::vector<double> values_of(const LocalRanking& found, std::size_t nodes) {
  std::vector<double> values(nodes);
  for (const auto& [node, value] : found.best) values.at(node) = value;
  return values;
}

void expect_below_by_its_error(const LocalRanking& found, const std::vector<double>& exact) {
  for (const auto& [node, value] : found.best) {
    EXPECT_GT(value, 0);
    EXPECT_LE(value, exact[node] + 1e-13);
  }
  EXPECT_NEAR(distance(values_of(found, exact.size()), exact), found.error, 1e-12);
  EXPECT_TRUE(std::ranges::is_sorted(found.best, std::greater(), &RankedNode::rank));
}

std::vector<LocalRanking> push_all(const Graph& graph, const std::vector<NodeValues>& queries,
                                   const PushOptions& options) {
  std::vector<LocalRanking> results;
  auto next = queries.begin();
  push_many(
      graph, [&] { return next != queries.end() ? std::optional(*next++) : std::nullopt; },
      [&](LocalRanking found) { results.push_back(std::move(found)); }, options);
  return results;
}

TEST(Push, ValuesLieBelowTheDenseSolutionByTheStatedError) {
  std::mt19937 random(1);
  int rough = 0;
  for (int round = 0; round < 400; ++round) {
    SmallGraph small{.nodes = 1 + static_cast<Node>(random() % 40)};
    const auto any_node = [&] { return static_cast<Node>(random() % small.nodes); };
    for (auto left = random() % (small.nodes * (round % 3 == 0 ? 8U : 2U)); left > 0; --left) {
      const Node source = any_node();
      small.edges.push_back({source, left % 9 == 0 ? source : any_node()});
      if (round % 2 == 0) small.weights.push_back(static_cast<double>(random() % 5) / 3);
    }
    small.personalization = {{any_node(), 1}};
    for (auto left = random() % 6; left > 0; --left)
      small.personalization.emplace_back(any_node(), random() % 3);
    const PushOptions options{
        .threshold = std::array{5.0, 0.1, 1e-2, 1e-4, 1e-9, 1e-99}[random() % 6],
        .beta = std::array{0.85, 0.0, 0.5, 0.95}[random() % 4],
        .verify = round % 8 == 0};
    const BuildOptions build = std::array{BuildOptions{}, BuildOptions{.block_size = 7},
                                          BuildOptions{.method = Method::unblocked},
                                          BuildOptions{.kernel = Kernel::plain}}[random() % 4];
    const Graph graph = from_edges(small.nodes, small.edges, small.weights, build);
    const LocalRanking found = push(graph, small.personalization, options);
    SCOPED_TRACE(round);
    expect_below_by_its_error(found, exact_ranks(small, options.beta));
    // No node is left with as much as the threshold for each of its links.
    EXPECT_LE(found.error,
              options.threshold * static_cast<double>(graph.edges()) / (1 - options.beta) + 1e-10);
    EXPECT_EQ(found.verification.value_or(Verification()).verified, options.verify);
    rough += found.error > 1e-3 ? 1 : 0;
  }
  EXPECT_GT(rough, 50);
}

TEST(Push, ANodeIsPushedOnceItHasTheThresholdForEachLink) {
  // The seed hands node 1 the residual 0.5, which is 0.25 for each of its links.
  const Graph graph =
      from_edges(5, std::vector<Edge>{{0, 1}, {1, 2}, {1, 3}, {2, 4}, {3, 4}, {4, 4}});
  const LocalRanking held = push(graph, {{0, 1}}, {.threshold = 0.26, .beta = 0.5});
  EXPECT_EQ(values_of(held, 5), (std::vector{0.5, 0.25, 0.0, 0.0, 0.0}));
  EXPECT_EQ(held.error, 0.25);
  const LocalRanking pushed = push(graph, {{0, 1}}, {.threshold = 0.25, .beta = 0.5});
  EXPECT_EQ(values_of(pushed, 5), (std::vector{0.5, 0.25, 0.0625, 0.0625, 0.0}));
  EXPECT_EQ(pushed.error, 0.125);
}

TEST(Push, AGrowingTableAndAFullSolveKeepTheSameClaims) {
  SmallGraph large{.nodes = 40'000, .personalization = {{7, 1}, {30'000, 2}}};
  std::mt19937 random(2);
  for (Node node = 0; node < large.nodes; ++node) {
    for (Node link = 0; link < node % 8; ++link)
      large.edges.push_back(
          {node, static_cast<Node>(random() % 5000 * 8 + link + 1) % large.nodes});
  }
  const Graph graph = from_edges(large.nodes, large.edges);
  const auto exact = iterated_ranks(large, 0.5, 50);
  for (const double threshold : {1e-3, 1e-6, 1e-7, 1e-12}) {
    bool iterated = false;
    const auto watch = [&](std::string_view phase, auto...) { iterated |= phase == "iterating"; };
    const LocalRanking found = push(graph, large.personalization,
                                    {.threshold = threshold, .beta = 0.5, .progress = watch});
    expect_below_by_its_error(found, exact);
    EXPECT_EQ(iterated, threshold == 1e-12);
    EXPECT_EQ(found.best.size() > 1000, threshold < 1e-3);
  }
}

TEST(Push, ChoosingNodesChangesNoValue) {
  const Graph graph = generate({.nodes = 3000, .model = Model::web});
  const NodeValues seeds{{4, 1}, {6, 0}, {8, 1}};
  const LocalRanking whole = push(graph, seeds, {.threshold = 1e-6});
  std::vector<RankedNode> wanted = whole.best;
  std::erase_if(wanted,
                [](auto one) { return one.node % 2 != 0 || one.node == 4 || one.node == 8; });
  ASSERT_GT(wanted.size(), 50U);
  for (const std::size_t top : {0, 1, 20}) {
    const LocalRanking found = push(graph, seeds,
                                    {.threshold = 1e-6,
                                     .top = top,
                                     .among = [](Node node) { return node % 2 == 0; },
                                     .exclude_seeds = true});
    EXPECT_EQ(values_of(found, 3000), values_of({{wanted.data(), wanted.data() + top}}, 3000));
    EXPECT_EQ(found.error, whole.error);
  }
}

TEST(Push, BitsDoNotDependOnThreads) {
  const GeneratorOptions model{.nodes = 2000, .model = Model::rmat};
  std::vector<NodeValues> queries;
  for (Node seed = 0; seed < 600; ++seed) queries.push_back({{seed * 3, 1}});
  // At the small threshold, a full solve answers some queries and push the others.
  for (const auto& [threshold, count] : {std::pair{1e-3, 600}, std::pair{1e-9, 24}}) {
    queries.resize(count);
    const PushOptions options{.threshold = threshold, .top = 10};
    const auto alone = push_all(generate(model, {.threads = 1}), queries, options);
    const Graph shared = generate(model, {.threads = 3});
    std::vector<LocalRanking> meanwhile;
    std::thread other([&] { meanwhile = push_all(shared, queries, options); });
    const auto together = push_all(shared, queries, options);
    other.join();
    for (std::size_t i = 0; i < queries.size(); ++i) {
      EXPECT_EQ(alone.at(i).best.at(0).node, queries[i][0].first);
      EXPECT_EQ(values_of(together.at(i), 2000), values_of(alone[i], 2000));
      EXPECT_EQ(values_of(meanwhile.at(i), 2000), values_of(alone[i], 2000));
    }
  }
}

TEST(Push, TheCheckCatchesAValueTooHighAndAWrongError) {
  const Graph graph = generate({.nodes = 300});
  const LocalRanking sound = push(graph, {{1, 1}});
  EXPECT_TRUE(verify_push(graph, {{1, 1}}, sound).verified);
  LocalRanking wrong = sound;
  wrong.error -= 1e-9;
  EXPECT_TRUE(verify_push(graph, {{1, 1}}, wrong).failure.starts_with("the L1 error is"));
  wrong.best[0].rank += 0.1;
  EXPECT_EQ(verify_push(graph, {{1, 1}}, wrong).failure, "the value of 1 is above its rank");
}

TEST(Push, RefusesWhatItCannotServe) {
  const Graph graph = generate({.nodes = 300});
  EXPECT_THROW(push(graph, {}), OptionError);
  EXPECT_THROW(push(graph, {{300, 1}}), OptionError);
  EXPECT_THROW(push(graph, {{1, 1}}, {.beta = 1}), OptionError);
  for (const double threshold : {0.0, -1.0, double{NAN}, double{INFINITY}})
    EXPECT_THROW(push(graph, {{1, 1}}, {.threshold = threshold}), OptionError);
  EXPECT_THROW(push(generate({.nodes = 300}, {.storage = Storage::file}), {{1, 1}}), OptionError);
}

}  // namespace
}  // namespace pagerank::testing
