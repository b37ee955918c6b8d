// This file takes in edges that are in memory already, as an array or as a built graph.
#include <numeric>

#include "base/src/fail.hpp"
#include "graph/src/assemble.hpp"
#include "graph/src/ingest/collector.hpp"
#include "graph/src/matrix/building/laid_out_rows.hpp"

namespace pagerank {

Graph from_edges(std::uint64_t nodes, std::span<const Edge> edges, std::span<const double> weights,
                 const BuildOptions& build) {
  using detail::fail;
  if (nodes == 0 || nodes > detail::kMaxNodes) {
    fail<OptionError>("a graph has 1 to {} nodes, not {}", detail::kMaxNodes, nodes);
  }
  if (!weights.empty() && weights.size() != edges.size()) {
    fail<OptionError>("{} weights for {} edges", weights.size(), edges.size());
  }
  detail::Collector collector(build, !weights.empty());
  collector.declare_nodes({0, nodes});
  const Edge none;
  const Edge& first = edges.empty() ? none : edges.front();
  static_assert(sizeof(Edge) == 2 * sizeof(Node));
  const bool sound = collector.add_edges(
      {{&first.source, edges.size(), 2}, {&first.destination, edges.size(), 2}, weights});
  if (!sound || collector.largest_id() >= nodes) {
    for (std::size_t i = 0; i < edges.size(); ++i) {
      if (std::max(edges[i].source, edges[i].destination) >= nodes)
        fail<InputError>("edge {} names a node past the last, {}", i, nodes - 1);
      if (!weights.empty() && !detail::is_weight(weights[i]))
        fail<InputError>("edge {} has weight {}", i, weights[i]);
    }
  }
  return detail::assemble(std::move(collector).finish({}, "the graph"), build);
}

namespace detail {
namespace {

Input input_of_built(const std::shared_ptr<const Matrix>& matrix, const BuildOptions& build) {
  if (matrix->sharing) fail<OptionError>("a graph that processes share cannot be read back");
  Shape shape = matrix->shape;
  shape.edges = matrix->facts.edges;
  shape.chunk_edges = shape.held_bytes = shape.reading_bytes = 0;
  shape.worker_bytes = kMiB;
  Buffer<std::uint32_t> scratch;
  for (std::uint64_t chunk = 0; chunk < shape.chunks(); ++chunk) {
    const auto degrees = matrix->out_links.degrees.read(shape.chunk(chunk), scratch);
    shape.chunk_edges = std::max(shape.chunk_edges,
                                 std::accumulate(degrees.begin(), degrees.end(), std::uint64_t{0}));
  }
  // The rows are read back in bands of consecutive sources. The graph stays in memory, so under a
  // cap a band should fit into its spare bytes. But each band costs a walk over all edges, so it
  // gets at least a sixteenth of the budget.
  const std::uint64_t budget = data_budget(settled(build));
  const std::uint64_t band_bytes =
      build.memory == 0 ? budget / 4
                        : std::clamp(matrix->plan.spare_bytes, budget / 16, budget / 4);
  return {std::make_shared<LaidOutRows>(LaidOutRows::LaidOut{"the graph",
                                                             shape,
                                                             matrix->facts,
                                                             matrix->out_links,
                                                             matrix->edges,
                                                             {matrix, &matrix->plan}},
                                        band_bytes),
          matrix->labels};
}

}  // namespace
}  // namespace detail

Source::Source(const Graph& graph)
    : open_([matrix = detail::GraphAccess::matrix(graph)](const BuildOptions& build,
                                                          detail::Input& input) {
        input = detail::input_of_built(matrix, build);
      }),
      built_(graph) {}

}  // namespace pagerank
