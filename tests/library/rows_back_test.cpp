// A built graph gives its rows back from every layout.
#include <gtest/gtest.h>

#include <random>
#include <tuple>

#include "graph/src/matrix/building/laid_out_rows.hpp"
#include "graph/src/matrix/matrix.hpp"
#include "pagerank/build.hpp"
#include "pagerank/source.hpp"
#include "tests/library/reference.hpp"

namespace pagerank::testing {
namespace {

using SortedEdges = std::vector<std::tuple<Node, Node, double>>;

/// It has several chunks of sources, self-loops, and nodes without edges, but no repeats.
SmallGraph scattered_graph() {
  SmallGraph graph{.nodes = 5000};
  std::mt19937 random(7);
  for (Node node = 0; node < graph.nodes; ++node) {
    for (Node count = random() % 4, target = node; count > 0;
         --count, target += 1 + random() % 999) {
      graph.edges.push_back({node, target % graph.nodes});
      graph.weights.push_back(static_cast<double>(1 + random() % 9));
    }
  }
  return graph;
}

SortedEdges sorted(SortedEdges edges) {
  std::ranges::sort(edges);
  return edges;
}

SortedEdges edges_of(const SmallGraph& graph) {
  SortedEdges edges;
  for (std::size_t i = 0; i < graph.edges.size(); ++i)
    edges.emplace_back(graph.edges[i].source, graph.edges[i].destination, graph.weights[i]);
  return sorted(edges);
}

TEST(RowsBack, AreTheGivenEdgesInEveryLayoutAndStore) {
  const SmallGraph small = scattered_graph();
  const std::vector<std::pair<BuildOptions, const detail::EdgeLayout*>> builds{
      {{}, &detail::kInLinkLayout},
      {{.method = Method::unblocked}, &detail::kCsrLayout},
      {{.blocks = 3}, &detail::kSlabLayout},
      {{.blocks = 3, .storage = Storage::file}, &detail::kSlabLayout},
      {{.blocks = 3, .storage = Storage::sqlite}, &detail::kSlabLayout},
      {{.blocks = 3, .kernel = Kernel::plain}, &detail::kTripletLayout},
      {{.blocks = 3, .storage = Storage::file, .kernel = Kernel::plain}, &detail::kTripletLayout},
      {{.storage = Storage::sqlite, .kernel = Kernel::plain}, &detail::kTripletLayout}};
  for (const auto& [build, layout] : builds) {
    const Graph graph = from_edges(small.nodes, small.edges, small.weights, build);
    EXPECT_EQ(detail::GraphAccess::matrix(graph)->plan.layout, layout);
    const SparseRows rows = to_rows(graph);
    SortedEdges found;
    for (Node node = 0; node < small.nodes; ++node) {
      for (auto edge = rows.starts[node]; edge < rows.starts[node + 1]; ++edge)
        found.emplace_back(node, rows.targets[edge], rows.weights[edge]);
    }
    EXPECT_EQ(sorted(found), edges_of(small));
  }
}

TEST(RowsBack, ComeInBandsWhereMemoryIsShort) {
  const SmallGraph small = scattered_graph();
  const Graph graph = from_edges(small.nodes, small.edges, small.weights);
  const auto matrix = detail::GraphAccess::matrix(graph);
  const detail::Shape& shape = matrix->shape;
  const detail::LaidOutRows source({"the graph",
                                    shape,
                                    matrix->facts,
                                    matrix->out_links,
                                    matrix->edges,
                                    {matrix, &matrix->plan}},
                                   80'000);
  EXPECT_LE(source.shape().held_bytes, 80'000U);
  EXPECT_GT(shape.chunks(), 2U);
  SortedEdges found;
  detail::Rows rows;
  for (std::uint64_t chunk = shape.chunks(); chunk-- > 0;) {
    source.read(chunk, rows);
    rows.for_each([&](Node node, detail::Range row) {
      for (auto edge = row.begin; edge < row.end; ++edge)
        found.emplace_back(node, rows.destinations[edge], rows.weights[edge]);
    });
  }
  EXPECT_EQ(sorted(found), edges_of(small));
}

TEST(RowsBack, StillShowSelfLoopsAndRepeatsToStatistics) {
  const std::vector<std::uint32_t> starts{0, 3, 3};
  const std::vector<std::uint32_t> targets{0, 1, 1};
  const Statistics found(
      from_rows({starts.data(), 3, 1}, {targets.data(), 3, 1}, {}, {.count_duplicates = true}));
  EXPECT_EQ(found.self_loops, 1U);
  EXPECT_EQ(found.duplicates, 1U);
}

}  // namespace
}  // namespace pagerank::testing
