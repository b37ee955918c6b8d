// Uses every public name that the release 04edc8d added, as every_name.cpp does for the first. It
// must compile and pass for ever, so never adapt it to a change. It writes files where it is run.
#include <cmath>
#include <fstream>
#include <iostream>
#include <pagerank/build.hpp>
#include <pagerank/load.hpp>
#include <pagerank/solve.hpp>
#include <pagerank/table.hpp>

namespace pr = pagerank;

namespace {

static_assert(static_cast<int>(pr::InputFormat::matrix) == 12);
static_assert(static_cast<int>(pr::InputFormat::dot) == 13);
static_assert(static_cast<int>(pr::InputFormat::sif) == 14);
static_assert(static_cast<int>(pr::InputFormat::webgraph) == 15);
static_assert(pr::Table::kSampleRows == 200);

// An overload would make these ambiguous.
constexpr auto kFromRows = &pr::from_rows;
constexpr auto kToRows = &pr::to_rows;
constexpr auto kLoadNodeMask = &pr::load_node_mask;
constexpr auto kMessage = &pr::Error::message;
constexpr auto kCheckTable = &pr::Table::check;

int failures = 0;

void expect(bool holds, const char* what) {
  if (holds) return;
  std::cerr << "broken: " << what << '\n';
  ++failures;
}

const pr::Wording kWording = [](std::string_view option, std::string_view value) {
  return std::string(option).append(":").append(value);
};

void fields_keep_their_places() {
  const pr::BuildOptions b{{}, 0, 0, {}, {}, 0, 0, 0, "", {}, {}, {}, {}, {}, kWording};
  expect(static_cast<bool>(b.wording), "BuildOptions");
  const pr::Progress progress = [](std::string_view, double, double) {};
  const pr::ReadOptions r{{}, {}, {}, "",    "", 0,     {},    false, false, false, false,
                          "", "", "", false, {}, false, false, true,  "w",   true,  progress};
  expect(r.reverse && r.weight_name == "w" && r.ignore_unknown_ids && r.progress, "ReadOptions");
  const pr::SolveOptions s{0.5, {}, {}, 1, 0, {}, false, {}, {}, "", {}, {}, {}, {true}, true};
  expect(s.among.size() == 1 && s.exclude_seeds, "SolveOptions");
  const pr::SparseRows rows{{0, 1}, {0}, {2.0}};
  expect(rows.starts.size() == 2 && rows.targets[0] == 0 && rows.weights[0] == 2, "SparseRows");
}

/// The one edge 0 -> 1. Its source has the rank r = (1 - beta r) / 2.
pr::Graph one_edge() {
  const std::vector<std::int32_t> starts{0, 1, 1};
  const std::vector<std::uint64_t> targets{1};
  return kFromRows({starts.data(), 3, 1}, {targets.data(), 1, 1}, {}, {}, {});
}

void builds() {
  expect(kToRows(one_edge(), {}).targets == std::vector<pr::Node>{1}, "from_rows and to_rows");
  const std::vector<std::int64_t> pairs{5, 9, 5, 7};
  const pr::Integers sources(pairs.data(), 2, 2);
  pr::GraphBuilder builder;
  builder.add_edges(sources, pr::Integers(pairs.data() + 1, 2, 2));
  const pr::Graph graph = builder.finish();
  expect(sources.size() == 2 && graph.nodes() == 3 && graph.dead_ends() == 2, "Integers");

  const std::vector<std::vector<std::string>> rows{{"target", "source", "weight"}, {"9", "5", "2"}};
  const pr::Table table(rows, {}, {});
  (table.*kCheckTable)(graph, {});
  expect(table.source == 1 && table.target == 0 && table.weight == 2U && !table.type &&
             table.names_ends && pr::Table::is_missing("NA"),
         "Table");
}

void ranks() {
  const pr::Graph graph = one_edge();
  std::ofstream("chosen.txt") << "0\n";
  const pr::Ranking ranking =
      pr::solve(graph, {.among = kLoadNodeMask("chosen.txt", graph, {}, {})});
  const std::vector<pr::RankedNode> listed = ranking.top(2);
  expect(listed.size() == 1 && std::abs(listed[0].rank - 1 / 2.85) < 1e-8, "among");
  expect(ranking.acceleration() == "none", "acceleration");

  std::ofstream("unknown.txt") << "7 1\n";
  try {
    pr::load_node_values("unknown.txt", graph);
    expect(false, "an unknown id");
  } catch (const pr::Error& error) {
    const std::string message = (error.*kMessage)(kWording);
    expect(error.option() == "unknown-ids", "Error::option");
    expect(message.find("unknown-ids:ignore") != std::string::npos, "Error::message");
  }
  expect(pr::InputError(std::string("a")).what() == std::string(pr::Error("a").what()), "Error");
}

}  // namespace

int main() try {
  fields_keep_their_places();
  builds();
  ranks();
  return failures;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
