// The kernels on tiles share this walk over a batch's cells.
#pragma once

#include "base/src/machine.hpp"
#include "solver/src/kernels/edge_loops.hpp"
#include "solver/src/kernels/kernel.hpp"

namespace pagerank::detail {

/// Returns a cell's edges, which take their shares from `shares`.
template <class Shares>
EdgeRun<Shares> edges_of(const Slab& slab, const Batch::Run& cell, Shares shares) {
  return {slab.destinations + cell.begin,
          slab.weights != nullptr ? slab.weights + cell.begin : nullptr, cell.end - cell.begin,
          shares};
}

/// Returns the way to the shares of a cell's edges. If they are not `cached`, they are prefetched
/// at the pace at which the edges pass them.
template <class Share>
FromSources<Share> shares_of(const Slab& slab, const Batch::Run& cell, const Share* shares,
                             bool cached) {
  constexpr std::size_t kMostLines = 16;
  FromSources<Share> from{slab.sources + cell.begin, shares};
  const std::uint32_t steps = (cell.end - cell.begin) / kEdgesPerLine;
  if (cached || steps < 8) return from;
  const auto passed = static_cast<std::uint16_t>(slab.sources[cell.end - 1] - *from.sources);
  from.lines = std::min(kMostLines, 1 + passed * sizeof(Share) / kCacheLine / steps);
  return from;
}

/// Calls `add(edges, tile's nodes)` for each cell: a window of shares at a time, tiles in parallel,
/// and a tile's cells in source order.
template <class Share, class Add>
void for_each_cell(Pass<Share>& pass, const Delivery& delivery, Add add) {
  const std::span<const Slab> slabs = delivery.batch->slabs();
  const bool cached = pass.matrix.nodes() * sizeof(Share) <= 2 * caches().l2;
  for (Range group; group.end < slabs.size();) {
    group.begin = group.end;
    const auto window = pass.shares.covering(slabs[group.begin].source_range.begin);
    std::uint64_t edges = 0;
    while (group.end < slabs.size() && window.nodes.contains(slabs[group.end].source_range.begin)) {
      edges += slabs[group.end++].edges();
    }
    const bool last = delivery.last && group.end == slabs.size();
    pass.for_each_tile(edges, last, [&](std::uint64_t tile, Range nodes) {
      std::uint64_t scanned = 0;
      for (const Batch::Run& cell : delivery.batch->runs(tile, group)) {
        const Slab& slab = slabs[cell.slab];
        const Share* shares = window.at(slab.source_range.begin);
        add(edges_of(slab, cell, shares_of(slab, cell, shares, cached)), nodes);
        scanned += cell.end - cell.begin;
      }
      return scanned;
    });
  }
}

}  // namespace pagerank::detail
