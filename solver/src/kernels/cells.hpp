// The walk over a batch's cells that the kernels on tiles share.
#pragma once

#include "solver/src/kernels/edge_loops.hpp"
#include "solver/src/kernels/kernel.hpp"

namespace pagerank::detail {

/// Edges `begin` to `end` of a slab whose sources lie in `window`.
template <class Real>
EdgeRun<Real> edges_of(const Slab& slab, const typename Windows<Real>::View& window,
                       std::size_t begin, std::size_t end) {
  return {slab.sources + begin, slab.destinations + begin,
          slab.weights != nullptr ? slab.weights + begin : nullptr, end - begin,
          window.at(slab.source_range.begin)};
}

/// Calls `add(edges, tile's nodes)` for each cell: a window of shares at a time, tiles in parallel,
/// and a tile's cells in source order.
template <class Real, class Add>
void for_each_cell(Pass<Real>& pass, Delivery delivery, Add add) {
  const std::vector<Slab>& slabs = delivery.batch->slabs();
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
        add(edges_of<Real>(slabs[cell.slab], window, cell.begin, cell.end), nodes);
        scanned += cell.end - cell.begin;
      }
      return scanned;
    });
  }
}

}  // namespace pagerank::detail
