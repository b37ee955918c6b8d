#include "graph/src/rewire.hpp"

#include "graph/src/ingest/collector.hpp"

namespace pagerank::detail {

Input rewired(const Input& input, const Rewiring& how, const BuildOptions& build,
              const std::string& name) {
  const Shape& shape = input.rows->shape();
  const bool weighted = shape.weighted && !how.drop_weights;
  Collector collector(build, weighted);
  collector.declare_nodes({0, shape.nodes});
  if (how.mirror) collector.mirror_all();
  std::vector<Node> sources;
  std::vector<double> out_weights;
  Facts facts;
  input.rows->for_each_chunk([&](Rows& rows) {
    facts += survey(rows, out_weights);
    sources.clear();
    rows.for_each([&](Node source, Range edges) { sources.resize(edges.end, source); });
    const auto from = integers_in<Node>(sources);
    const auto to = integers_in<Node>(rows.destinations.span().first(rows.edges));
    collector.add_edges({how.reverse ? to : from, how.reverse ? from : to,
                         rows.weights.span().first(weighted ? rows.edges : 0)});
  });
  input.check(facts);
  return {std::move(collector).finish({.count_duplicates = !how.merge_duplicates}, name).rows,
          input.labels};
}

}  // namespace pagerank::detail
