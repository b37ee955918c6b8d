// How much more often links stay near their source than chance would have it. Such links form
// communities, between which rank evens out slowly.
#pragma once

#include "graph/src/matrix/slab.hpp"

namespace pagerank::detail {

struct Clustering {
  double near = 0;  // Edges into the tiles that their chunk of sources overlaps.
  double by_chance = 0;

  void add(const Slab& slab, const Partition& tiles) {
    const Range own{tiles.part_of(slab.source_range.begin),
                    tiles.part_of(slab.source_range.end - 1) + std::uint64_t{1}};
    near += slab.within(own).edges();
    by_chance += slab.edges() * static_cast<double>(tiles.range(own).size()) /
                 static_cast<double>(tiles.nodes());
  }
  Clustering& operator+=(const Clustering& other) {
    near += other.near;
    by_chance += other.by_chance;
    return *this;
  }

  /// False if no edges were added.
  [[nodiscard]] bool looks_random() const { return near < 1.15 * by_chance; }
};

}  // namespace pagerank::detail
