// Compressed sparse rows hold the matrix by destination and in one piece: each node's in-links, in
// source order. They are what the method `unblocked` sweeps when it is tuned and in memory.
#pragma once

#include <vector>

#include "graph/src/matrix/edges.hpp"

namespace pagerank::detail {

struct Csr : Edges {
  /// The links of every kStride-th node are found at once, and the others' by adding degrees.
  static constexpr std::uint64_t kStride = 64;
  /// A kernel may look this many links past the last.
  static constexpr std::uint64_t kPadding = 32;

  Buffer<std::uint32_t> in_degrees;
  std::vector<std::uint64_t> first_links;
  Buffer<Node> sources;
  Buffer<double> weights;  // An unweighted graph has no weights.

  [[nodiscard]] std::uint64_t first_link(std::uint64_t node) const;

  void walk(Range stripes, EdgeReader& reader) const override;

  static std::uint64_t bytes_for(std::uint64_t nodes, std::uint64_t edges, bool weighted) {
    return nodes * sizeof(std::uint32_t) + edges * (weighted ? 12 : 4);
  }
};

}  // namespace pagerank::detail
