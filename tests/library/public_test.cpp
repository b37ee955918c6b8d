// What the programs do, done with the public headers alone.
#include <gtest/gtest.h>
#include <unistd.h>

#include <filesystem>
#include <fstream>

#include "pagerank/build.hpp"
#include "pagerank/generate.hpp"
#include "pagerank/load.hpp"
#include "pagerank/save.hpp"
#include "pagerank/solve.hpp"
#include "pagerank/table.hpp"

namespace pagerank::testing {
namespace {

class WithFiles : public ::testing::Test {
 protected:
  void SetUp() override { ASSERT_NE(mkdtemp(folder_.data()), nullptr); }
  void TearDown() override { std::filesystem::remove_all(folder_); }

  [[nodiscard]] std::string path(const std::string& name) const { return folder_ + "/" + name; }
  [[nodiscard]] std::string written(const std::string& name, const char* text) const {
    std::ofstream(path(name)) << text;
    return path(name);
  }

 private:
  std::string folder_ = ::testing::TempDir() + "pagerank-test-XXXXXX";
};

TEST_F(WithFiles, AGraphOfAnyLayoutIsSavedWhole) {
  const ReadOptions read{
      .weights = true, .count_duplicates = true, .nodes_file = written("nodes", "lonely\n")};
  const std::string text = written("g", "a b 1\na b 2\nb c 0.5\nc c 3\n");
  for (const BuildOptions& build : {BuildOptions{},
                                    {.method = Method::unblocked},
                                    {.blocks = 2, .kernel = Kernel::plain},
                                    {.blocks = 3, .storage = Storage::sqlite}}) {
    const Graph graph = load(text, read, build);
    for (const char* name : {"g.stripes", "g.sqlite"}) {
      EXPECT_EQ(save(graph, path(name), build).edges, 4U);
      const Graph back = load(path(name));
      EXPECT_EQ(back.checksum(), graph.checksum());
      EXPECT_TRUE(back.named() && back.weighted() && back.id(3) == "lonely");
    }
  }
}

TEST_F(WithFiles, AModelIsSavedAsItIsGenerated) {
  const GeneratorOptions options{.nodes = 2000, .model = Model::web};
  save(model_source(options), path("g.mtx"));
  EXPECT_EQ(load(path("g.mtx")).checksum(), generate(options).checksum());
  EXPECT_THROW(model_source({.nodes = 3}), OptionError);
  EXPECT_THROW(save(file_source(path("absent")), path("out.txt")), IoError);
  EXPECT_FALSE(std::filesystem::exists(path("out.txt")));
}

TEST_F(WithFiles, StatisticsCountAFileOrAGraph) {
  const std::string text = written("g", "5 9\n5 7\n5 7\n7 7\n");
  EXPECT_EQ(Statistics(file_source(text)).duplicates, 1U);
  const Statistics statistics(load(text));
  EXPECT_EQ(std::tuple(statistics.counts.edges, statistics.self_loops, statistics.duplicates,
                       statistics.out_degree.max, statistics.in_degree.median),
            std::tuple(3U, 1U, 0U, 2U, 1.0));
  std::string listed;
  statistics.for_each_node([&](Node node, std::uint64_t in_degree, std::span<const Node> links) {
    listed += statistics.id(node) + "<" + std::to_string(in_degree) + ">";
    for (const Node link : links) listed += statistics.id(link);
    listed += " ";
  });
  EXPECT_EQ(listed, "5<0>79 7<2>7 9<1> ");
}

TEST_F(WithFiles, ARankingTellsItsRanksLayoutAndWork) {
  const Graph graph =
      load(written("g", "10 20\n"), {}, {.blocks = 2, .ranks = Storage::file, .threads = 3});
  const Layout layout = graph.layout();
  EXPECT_EQ(std::tuple(layout.ranks, layout.tile_size, layout.threads),
            std::tuple(Storage::file, 1U, 3));
  // From (1/2, 1/2), the dead end's half and the link's half both go to node 20.
  const Ranking ranking = solve(
      graph,
      {.beta = 0.5, .iterations = 1, .dangling = load_node_values(written("d", "20 4\n"), graph)});
  EXPECT_EQ(ranking.ranks(), (std::vector{0.25, 0.75}));
  EXPECT_EQ(std::tuple(ranking.work().sweeps, ranking.work().edges_scanned, ranking.kernel()),
            std::tuple(1U, 1U, "direct"));
}

TEST_F(WithFiles, OnlyTheChosenNodesAreListed) {
  const Graph graph = load(written("g", "10 20\n20 30\n30 40\n"));
  SolveOptions options{.beta = 0.5, .personalization = {{0, 1}, {3, 0}}, .exclude_seeds = true};
  options.among =
      load_node_mask(written("m", "10\n40\n99\n30\n"), graph, {.ignore_unknown_ids = true});
  // Each step along the path halves the rank: 8, 4, 2 and 1 fifteenths.
  const std::vector<RankedNode> best = solve(graph, options).top(9);
  ASSERT_EQ(best.size(), 2U);
  EXPECT_EQ(std::pair(best[0].node, best[1].node), std::pair(2U, 3U));
  EXPECT_NEAR(best[0].rank, 2.0 / 15, 1e-8);
  options.among.pop_back();
  EXPECT_THROW(solve(graph, options), OptionError);
}

TEST_F(WithFiles, AFrontEndWordsTheOptionsItself) {
  const Wording wording = [](std::string_view option, std::string_view value) {
    return "<" + std::string(option) + ":" + std::string(value) + ">";
  };
  std::string note;
  load(written("g", "1 2\n1 2\n"), {},
       {.note = [&](auto text) { note = text; }, .wording = wording});
  EXPECT_TRUE(note.find("; <duplicates:count> counts repeated edges;") != std::string::npos)
      << note;
  try {
    load(written("h", "1 2\n2 3\n3 --header\n"));
    ADD_FAILURE();
  } catch (const InputError& error) {
    EXPECT_EQ(error.option(), "ids");
    EXPECT_TRUE(std::string(error.what()).ends_with("; --ids=names reads every id as a name"));
    EXPECT_TRUE(error.message(wording).ends_with(
        "'--header' is not a number; <ids:names> reads every id as a name"))
        << error.message(wording);
  }
}

TEST(Table, FindsItsColumnsAsAFileDoes) {
  const std::vector<std::vector<std::string>> rows{{"to", "Weight", "from"}, {"b", "2", "a"}};
  const Table table(rows);
  EXPECT_EQ(std::tuple(table.source, table.target, table.weight), std::tuple(2U, 0U, 1U));
  EXPECT_TRUE(table.names_ends);
  EXPECT_THROW(Table(rows, {.columns = "1,4"}), OptionError);
}

TEST(ToRows, GivesTheEdgesBySource) {
  const std::vector<Edge> edges{{2, 0}, {0, 1}, {2, 0}};
  const SparseRows rows = to_rows(from_edges(4, edges, std::vector{1.0, 2.0, 4.0}));
  EXPECT_EQ(rows.starts, (std::vector<std::uint64_t>{0, 1, 1, 2, 2}));
  EXPECT_EQ(std::pair(rows.targets, rows.weights),
            std::pair(std::vector<Node>{1, 0}, std::vector{2.0, 5.0}));
}

}  // namespace
}  // namespace pagerank::testing
