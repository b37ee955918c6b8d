// A kernel adds each edge's share to the sum of its destination, in an order that does not depend
// on the threads.
#pragma once

#include <string>
#include <tuple>

#include "solver/src/pass.hpp"

namespace pagerank::detail {

/// The edges that a store of tiles has in memory just now. Other packings have no batch.
struct Delivery {
  const Batch* batch = nullptr;
  std::span<const Slab> slabs{};  // The batch's first ones. The sources of the rest send nothing.
  Range tiles{};                  // Of the pass. The slabs may lead into others too.
  bool last = true;               // Of the pass.
};

/// What decides whether a kernel is the one to run.
struct Situation {
  const Matrix& matrix;
  const Delivery& delivery;
  std::size_t share_bytes;
  std::uint64_t spare_bytes;
};

template <class Share>
using Sweep = void (*)(Pass<Share>& pass, const Delivery& delivery);

struct SweepKernel {
  const char* name;
  bool (*suits)(const Situation& situation);
  std::tuple<Sweep<double>, Sweep<float>, Sweep<Narrow>> sweeps;
};

/// Chooses a kernel, runs it, and records which in the pass's work.
template <class Share>
void run_kernel(Pass<Share>& pass, const Delivery& delivery);

/// Of those that did the work, joined by "+".
std::string kernel_names(const SweepWork& work);

}  // namespace pagerank::detail
