// Edges that are in memory already: an array of them, or a built graph.
#include "base/src/fail.hpp"
#include "graph/src/assemble.hpp"
#include "graph/src/ingest/collector.hpp"
#include "graph/src/matrix/edge_reader.hpp"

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

Source::Source(const Graph& graph)
    : open_([matrix = detail::GraphAccess::matrix(graph)](const BuildOptions& build,
                                                          detail::Input& input) {
        detail::Collector collector(build, matrix->out_links.weighted);
        collector.declare_nodes({0, matrix->nodes()});
        detail::EdgeReader(*matrix).read(matrix->stripes_of(0), [&](std::uint64_t, auto edges_to) {
          edges_to([&](Node from, Node to, double weight) {
            collector.add_edge(from, to, weight, false);
          });
        });
        input = std::move(collector).finish({.count_duplicates = true}, "the graph");
        input.labels = matrix->labels;
      }),
      built_(graph) {}

}  // namespace pagerank
