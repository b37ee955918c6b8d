#include "graph/src/matrix/matrix.hpp"
#include "pagerank/build.hpp"

namespace pagerank {

SparseRows to_rows(const Graph& graph, const BuildOptions& build) {
  const detail::Input input = detail::GraphAccess::open(graph, build);
  SparseRows all{.starts{0}};
  all.starts.reserve(graph.nodes() + 1);
  all.targets.reserve(graph.edges());
  all.weights.reserve(graph.weighted() ? graph.edges() : 0);
  input.rows->for_each_chunk([&](detail::Rows& rows) {
    for (const std::uint32_t degree : rows.degrees)
      all.starts.push_back(all.starts.back() + degree);
    const auto append = [&](auto& whole, const auto& part) {
      whole.insert(whole.end(), part.data(), part.data() + rows.edges);
    };
    append(all.targets, rows.destinations);
    if (rows.weighted) append(all.weights, rows.weights);
    detail::tell(build.progress, "writing", rows.sources.end, graph.nodes());
  });
  return all;
}

}  // namespace pagerank
