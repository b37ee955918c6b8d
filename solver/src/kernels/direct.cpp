// This kernel does sum[destination] += share[source], a tile at a time. The tile's sums stay in
// cache, and its edges come in source order, so the shares stream past. Each tile reads the shares
// anew, which pays while a tile has an edge for most of their cache lines.
#include "solver/src/kernels/cells.hpp"

namespace pagerank::detail {
namespace {

template <class Share>
void sweep_directly(Pass<Share>& pass, const Delivery& delivery) {
  for_each_cell(pass, delivery, [&](const auto& edges, Range tile) {
    add_values(edges, pass.sums_at(tile.begin));
  });
}

}  // namespace

extern const SweepKernel kDirectKernel{"direct", {sweep_directly, sweep_directly, sweep_directly}};

}  // namespace pagerank::detail
