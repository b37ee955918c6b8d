// The tuned kernels' edges lie in slabs, both in memory and on disk.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>

#include "graph/src/matrix/planning/partition.hpp"
#include "pagerank/graph.hpp"

namespace pagerank::detail {

/// A Cell is a slab's edges into one tile, in source order. They start where the cell before ends.
struct Cell {
  std::uint32_t tile;
  std::uint32_t end;
};

/// A Slab is a view of the edges that leave one chunk of sources, grouped by ascending tile.
struct Slab {
  Range source_range;
  std::span<const Cell> cells;
  const std::uint16_t* sources = nullptr;       // These count from source_range.begin.
  const std::uint16_t* destinations = nullptr;  // These count from the start of the cell's tile.
  const double* weights = nullptr;
  /// The part of a slab that one stripe holds may start at a later edge than 0.
  std::uint32_t first_edge = 0;

  [[nodiscard]] std::uint32_t end_edge() const {
    return cells.empty() ? first_edge : cells.back().end;
  }
  [[nodiscard]] std::uint32_t edges() const { return end_edge() - first_edge; }
  [[nodiscard]] std::uint64_t bytes() const {
    return bytes_for(cells.size(), edges(), weights != nullptr);
  }

  /// Returns the part of the slab that leads into these tiles.
  [[nodiscard]] Slab within(Range tiles) const {
    const auto first = std::ranges::lower_bound(cells, tiles.begin, {}, &Cell::tile);
    Slab part = *this;
    part.cells = {first, std::ranges::lower_bound(first, cells.end(), tiles.end, {}, &Cell::tile)};
    if (first != cells.begin()) part.first_edge = std::prev(first)->end;
    return part;
  }

  static std::uint64_t bytes_for(std::uint64_t cells, std::uint64_t edges, bool weighted) {
    return cells * sizeof(Cell) + round_up(edges * 4, 8) + (weighted ? edges * sizeof(double) : 0);
  }

  /// Views `bytes_for` bytes: cells, source offsets, destination offsets, padding, weights.
  static Slab over(const std::byte* bytes, Range source_range, std::uint64_t cells,
                   std::uint64_t edges, bool weighted) {
    const auto* offsets = reinterpret_cast<const std::uint16_t*>(bytes + cells * sizeof(Cell));
    const auto* weights = reinterpret_cast<const double*>(bytes + bytes_for(cells, edges, false));
    return {source_range,
            {reinterpret_cast<const Cell*>(bytes), cells},
            offsets,
            offsets + edges,
            weighted ? weights : nullptr};
  }
};

/// Calls `visit(stripe, part)` for each stripe in which the slab has edges.
template <class Visit>
void for_each_stripe(const Slab& slab, const Tiling& tiling, Visit&& visit) {
  Slab part = slab;
  for (std::size_t first = 0, last = 0; first < slab.cells.size(); first = last) {
    const std::uint64_t stripe = tiling.stripe_of(slab.cells[first].tile);
    const std::uint64_t end_tile = (stripe + 1) * tiling.tiles_per_stripe;
    while (last < slab.cells.size() && slab.cells[last].tile < end_tile) ++last;
    part.cells = slab.cells.subspan(first, last - first);
    visit(stripe, static_cast<const Slab&>(part));
    part.first_edge = part.end_edge();
  }
}

/// Calls `visit(source, destination, weight)` for each edge. The kernels do not use this.
template <class Visit>
void for_each_edge(const Slab& slab, const Tiling& tiling, Visit&& visit) {
  std::uint32_t edge = slab.first_edge;
  for (const Cell& cell : slab.cells) {
    const std::uint64_t tile_begin = tiling.tiles.begin(cell.tile);
    for (; edge < cell.end; ++edge) {
      visit(static_cast<Node>(slab.source_range.begin + slab.sources[edge]),
            static_cast<Node>(tile_begin + slab.destinations[edge]),
            slab.weights != nullptr ? slab.weights[edge] : 1.0);
    }
  }
}

}  // namespace pagerank::detail
