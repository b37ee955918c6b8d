// The matrix by destination and in one piece (compressed sparse rows): each node's in-links, in
// source order. It is what the method `unblocked` sweeps when it is tuned and in memory.
#pragma once

#include <vector>

#include "graph/src/matrix/building/builder.hpp"

namespace pagerank::detail {

struct Csr {
  /// The links of every kStride-th node are found at once, and the others' by adding degrees.
  static constexpr std::uint64_t kStride = 64;
  /// A kernel may look this many links past the last.
  static constexpr std::uint64_t kPadding = 32;

  Buffer<std::uint32_t> in_degrees;
  std::vector<std::uint64_t> first_links;
  Buffer<Node> sources;
  Buffer<double> weights;  // Empty in an unweighted graph.

  [[nodiscard]] std::uint64_t first_link(std::uint64_t node) const;

  /// Calls `visit(source, destination, weight)` for each link into `nodes`.
  template <class Visit>
  void for_each_edge(Range nodes, Visit&& visit) const {
    std::uint64_t link = first_link(nodes.begin);
    for (auto node = nodes.begin; node < nodes.end; ++node) {
      for (const std::uint64_t end = link + in_degrees[node]; link < end; ++link) {
        visit(sources[link], static_cast<Node>(node), weights.size() != 0 ? weights[link] : 1.0);
      }
    }
  }

  static std::uint64_t bytes_for(std::uint64_t nodes, std::uint64_t edges, bool weighted) {
    return nodes * sizeof(std::uint32_t) + edges * (weighted ? 12 : 4);
  }
};

/// Reads `source` twice, to count and then to place, so that the edges are never held twice.
Facts build_csr(const RowSource& source, const Plan& plan, const OutLinks& out_links, Csr& csr);

}  // namespace pagerank::detail
