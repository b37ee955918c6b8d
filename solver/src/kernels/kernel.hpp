// A kernel adds each edge's share to the sum of its destination, in an order that does not depend
// on the threads.
#pragma once

#include <tuple>

#include "solver/src/pass.hpp"

namespace pagerank::detail {

/// A Delivery is the edges that a store of tiles has in memory just now. Other layouts have no
/// batch.
struct Delivery {
  const Batch* batch = nullptr;
  Range tiles{};     // These are the tiles of the pass. The slabs may lead into others too.
  bool last = true;  // It is set if no further delivery follows in this pass.
};

template <class Share>
using Sweep = void (*)(Pass<Share>& pass, const Delivery& delivery);

struct SweepKernel {
  const char* name;
  std::tuple<Sweep<double>, Sweep<float>, Sweep<Narrow>> sweeps;
};

/// Runs the kernel that the strategy has chosen, and records which in the pass's work.
template <class Share>
void run_kernel(Pass<Share>& pass, const Delivery& delivery);

/// Tells whether the scratch space that the binned kernel may take holds the largest of these
/// slabs.
bool bins_hold(const Delivery& delivery, std::uint64_t most_shares);

const char* kernel_name(std::size_t index);

}  // namespace pagerank::detail
