// Uses every public name of the first release, as a program written against it might: fields by
// position and by name, and enumerators by number. It must compile and pass for ever, so never
// adapt it to a change. Its argument is a text file with the one edge "0 1".
#include <cmath>
#include <iostream>
#include <pagerank/error.hpp>
#include <pagerank/generate.hpp>
#include <pagerank/graph.hpp>
#include <pagerank/load.hpp>
#include <pagerank/solve.hpp>
#include <type_traits>

namespace pr = pagerank;

namespace {

template <auto... kValues>
constexpr bool counts_from_zero() {
  int next = 0;
  return ((static_cast<int>(kValues) == next++) && ...);
}

static_assert(
    counts_from_zero<pr::Method::block_stripe, pr::Method::block_based, pr::Method::unblocked>());
static_assert(counts_from_zero<pr::Storage::memory, pr::Storage::file, pr::Storage::sqlite>());
static_assert(counts_from_zero<pr::Model::uniform, pr::Model::rmat>());
static_assert(counts_from_zero<pr::Route::direct, pr::Route::split, pr::Route::dense>());
static_assert(
    counts_from_zero<pr::InputFormat::automatic, pr::InputFormat::edges, pr::InputFormat::adjacency,
                     pr::InputFormat::mtx, pr::InputFormat::metis, pr::InputFormat::dimacs>());
static_assert(counts_from_zero<pr::Ids::automatic, pr::Ids::numbers, pr::Ids::names>());
static_assert(
    counts_from_zero<pr::DecimalMark::automatic, pr::DecimalMark::point, pr::DecimalMark::comma>());
static_assert(counts_from_zero<pr::Norm::l1, pr::Norm::l2, pr::Norm::linf>());
static_assert(counts_from_zero<pr::Precision::float64, pr::Precision::float32>());
static_assert(std::is_same_v<pr::Node, std::uint32_t>);
static_assert(std::is_same_v<pr::NodeValues, std::vector<std::pair<pr::Node, double>>>);
static_assert(std::is_base_of_v<std::runtime_error, pr::Error> &&
              std::is_base_of_v<pr::Error, pr::OptionError> &&
              std::is_base_of_v<pr::Error, pr::InputError> &&
              std::is_base_of_v<pr::Error, pr::IoError>);

// An overload would make these ambiguous.
constexpr auto kFromEdges = &pr::from_edges;
constexpr auto kGenerate = &pr::generate;
constexpr auto kLoad = &pr::load;
constexpr auto kSolve = &pr::solve;

int failures = 0;

void expect(bool holds, const char* what) {
  if (holds) return;
  std::cerr << "broken: " << what << '\n';
  ++failures;
}

template <class Thrown, class Call>
bool throws(Call call) {
  try {
    call();
  } catch (const Thrown&) {
    return true;
  }
  return false;
}

const pr::Progress kProgress = [](std::string_view, double, double) {};
const pr::Note kNote = [](std::string_view) {};

void fields_keep_their_places() {
  const pr::BuildOptions b{pr::Method::block_based,
                           1,
                           2,
                           pr::Storage::file,
                           pr::Storage::memory,
                           3,
                           4,
                           5,
                           "w",
                           kProgress,
                           kNote};
  expect(b.method == pr::Method::block_based && b.blocks == 1 && b.block_size == 2 &&
             b.storage == pr::Storage::file && b.ranks == pr::Storage::memory && b.memory == 3 &&
             b.reserved == 4 && b.threads == 5 && b.work_dir == "w" && b.progress && b.note,
         "BuildOptions");
  const pr::GeneratorOptions g{1, 2, 3, 4, pr::Model::rmat, 0.5, pr::Route::split};
  expect(g.nodes == 1 && g.min_degree == 2 && g.max_degree == 3 && g.seed == 4 &&
             g.model == pr::Model::rmat && g.dead_ends == 0.5 && g.route == pr::Route::split,
         "GeneratorOptions");
  const pr::ReadOptions r{pr::InputFormat::mtx,   pr::Ids::names, true,  "e",  "c",   ';',
                          pr::DecimalMark::comma, true,           false, true, false, "n"};
  expect(r.format == pr::InputFormat::mtx && r.ids == pr::Ids::names && r.header == true &&
             r.encoding == "e" && r.columns == "c" && r.separator == ';' &&
             r.decimal == pr::DecimalMark::comma && r.undirected && !r.weights &&
             r.count_duplicates && !r.drop_self_loops && r.nodes_file == "n",
         "ReadOptions");
  const pr::SolveOptions s{0.5,  0.25,     pr::Norm::l2,     1,   2,         pr::Precision::float32,
                           true, {{0, 1}}, {{0, 1}, {1, 1}}, "c", kProgress, kNote};
  expect(s.beta == 0.5 && s.epsilon == 0.25 && s.norm == pr::Norm::l2 && s.max_iterations == 1 &&
             s.iterations == 2 && s.precision == pr::Precision::float32 && s.accelerate &&
             s.personalization.size() == 1 && s.start.size() == 2 && s.checkpoint == "c" &&
             s.progress && s.note,
         "SolveOptions");
  const pr::Verification v{true, 1, 2, "f"};
  expect(v.verified && v.error_bound == 1 && v.rank_sum == 2 && v.failure == "f", "Verification");
  const auto [source, destination] = pr::Edge{.source = 1, .destination = 2};
  const auto [node, rank] = pr::RankedNode{.node = 3, .rank = 4};
  expect(source == 1 && destination == 2 && node == 3 && rank == 4, "Edge and RankedNode");
}

/// With the one edge 0 -> 1, node 0 has r = (1 - beta r) / 2.
void ranks_one_edge(const pr::Graph& graph) {
  expect(graph.nodes() == 2 && graph.edges() == 1 && graph.dead_ends() == 1 &&
             graph.blocks() == 1 && graph.id(1) == "1" && graph.find("1") == 1 && !graph.find("2"),
         "Graph");
  const pr::Ranking ranking = pr::solve(graph);
  expect(std::abs(ranking.rank(0) - 1 / 2.85) < 1e-8 && ranking.top(1).at(0).node == 1 &&
             ranking.converged() && ranking.iterations() == ranking.residuals().size() &&
             ranking.verify().verified && ranking.verify(kProgress).verified,
         "Ranking");
  expect(throws<pr::OptionError>([&] { kSolve(graph, {.beta = 1}); }), "OptionError");
}

}  // namespace

int main(int, char** argv) try {
  fields_keep_their_places();
  const std::vector<pr::Edge> edges{{0, 1}};
  ranks_one_edge(pr::from_edges(2, edges));
  ranks_one_edge(kFromEdges(2, edges, std::vector{2.0}, {.threads = 1}));
  ranks_one_edge(pr::load(argv[1]));
  expect(pr::generate({}).checksum() == 0xb6110fcb1224b2da, "the default graph");
  expect(kGenerate({.nodes = 100}, {.blocks = 7}).blocks() == 7, "generate");
  expect(throws<pr::InputError>([&] { pr::from_edges(1, edges); }), "InputError");
  expect(throws<pr::IoError>([] { kLoad("/no/such/file", {}, {}); }), "IoError");
  return failures;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
