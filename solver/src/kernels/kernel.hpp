// A kernel adds each edge's share to the sum of its destination. Every kernel takes a destination's
// shares in source order, so that all of them give the same sums.
#pragma once

#include <string>

#include "solver/src/pass.hpp"

namespace pagerank::detail {

/// The edges that a store of tiles has in memory just now. Other packings have no batch.
struct Delivery {
  const Batch* batch = nullptr;
  bool last = true;  // Of the pass.
};

/// What decides whether a kernel is the one to run.
struct Situation {
  const Matrix& matrix;
  const Batch* batch;
  std::size_t rank_bytes;
  std::uint64_t spare_bytes;
};

struct SweepKernel {
  const char* name;
  bool (*suits)(const Situation& situation);
  void (*sweep_doubles)(Pass<double>& pass, Delivery delivery);
  void (*sweep_floats)(Pass<float>& pass, Delivery delivery);
};

/// Chooses a kernel, runs it, and records which in the pass's work.
template <class Real>
void run_kernel(Pass<Real>& pass, Delivery delivery);

/// Of those that did the work, joined by "+".
std::string kernel_names(const SweepWork& work);

}  // namespace pagerank::detail
