// sum[destination] += share[source], a tile at a time. The tile's sums stay in cache, and its edges
// come in source order, so the shares stream past. Each tile reads the shares anew, which pays
// while a tile has an edge for most of their cache lines.
#include "solver/src/kernels/cells.hpp"

namespace pagerank::detail {
namespace {

template <class Real>
void sweep_directly(Pass<Real>& pass, Delivery delivery) {
  for_each_cell(pass, delivery, [&](const EdgeRun<Real>& edges, Range tile) {
    edges.add_to(pass.sums_at(tile.begin));
  });
}

}  // namespace

extern const SweepKernel kDirectKernel{"direct",
                                       [](const Situation& now) { return now.batch != nullptr; },
                                       sweep_directly<double>, sweep_directly<float>};

}  // namespace pagerank::detail
