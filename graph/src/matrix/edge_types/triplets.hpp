// These functions read rows and slabs as the textbook's triplets, for the SQLite store and for
// people.
#pragma once

#include "graph/src/matrix/building/rows.hpp"
#include "graph/src/matrix/edge_types/slab.hpp"

namespace pagerank::detail {

/// A triplet is one source's links into one stripe. `weights` is empty in an unweighted graph.
struct Triplet {
  Node source;
  std::span<const Node> destinations;
  std::span<const double> weights;
};

inline Triplet triplet_of(const Rows& rows, Node source, Range row) {
  return {source, rows.destinations.span().subspan(row.begin, row.size()),
          rows.weighted ? rows.weights.span().subspan(row.begin, row.size()) : std::span<double>()};
}

inline std::uint64_t checksum_of(const Triplet& triplet) {
  std::uint64_t checksum = 0;
  for (std::size_t i = 0; i < triplet.destinations.size(); ++i) {
    checksum += triplet.weights.empty()
                    ? hash_edge(triplet.source, triplet.destinations[i])
                    : hash_edge(triplet.source, triplet.destinations[i], triplet.weights[i]);
  }
  return checksum;
}

/// Reads one stripe's part of a slab as triplets in source order. `rows` is scratch space.
template <class Visit>
void for_each_triplet(const Slab& part, const Tiling& tiling, Rows& rows, Visit&& visit) {
  rows.reset(part.source_range, part.weights != nullptr);
  rows.collect([&](auto add) { for_each_edge(part, tiling, add); });
  rows.for_each([&](Node source, Range row) {
    if (!row.empty()) visit(triplet_of(rows, source, row));
  });
}

}  // namespace pagerank::detail
