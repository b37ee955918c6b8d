// The loops over nodes, and the scan of the block-based method, are vector code that is chosen at
// run time.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "solver/src/share.hpp"
#include "solver/src/totals.hpp"

namespace pagerank::detail {

/// A loop runs over these nodes. An array that is "by node" has one value for each node, one that
/// is "by vector" has one for each vector, and any other has `width` values for each node.
struct Nodes {
  std::size_t count = 0;
  std::size_t width = 1;
  Totals* totals = nullptr;  // Each vector has its totals, to which the loop adds.
  Norm norm = Norm::l1;      // For a width of 1, this norm is taken besides L1.
};

/// Finishing sets rank = sum + teleport, or else max(sum, 0) * factor, and then
/// share = rank * scale. The norms are those of rank - old, and `on_dead_ends` is of the ranks.
template <class Real>
struct Finish {
  Nodes nodes;
  const Real* sums = nullptr;
  /// Each vector has one teleport. This is null if there are factors.
  const Real* teleports = nullptr;
  const Real* factors = nullptr;  // Each vector has one factor.
  const Real* scales = nullptr;   // Each node has one scale, and 0 marks a dead end.
  Real* shares = nullptr;         // The shares may overwrite `sums`.
  const Real* old = nullptr;      // Null counts as zeros.
  Real* ranks = nullptr;          // The ranks may overwrite `old` or `sums`, or be null.
};

/// Pushing does rank += sum + teleport + listed, and share = rank * scale - sent, rounded and added
/// to `sent`. The norms are those of what the ranks gained, and `sum` is the gain of the nodes with
/// out-links. `on_dead_ends` adds up the dead ends' sums, and `rank_sum` the positive ranks. The
/// width is 1.
template <class Real>
struct Push {
  Nodes nodes;
  const float* sums = nullptr;
  Real teleport = 0;
  const Real* listed = nullptr;  // Null counts as zeros.
  const Real* scales = nullptr;
  Real* ranks = nullptr;
  Real* sent = nullptr;
  Narrow* shares = nullptr;
};

/// The norms are those of change = share * inverse scale. `sum` adds up change * series, and
/// `on_dead_ends` adds up share * into dead ends.
struct Measure {
  Nodes nodes;
  const float* shares = nullptr;
  // The arrays from here on have a value for each node.
  const float* inverse_scales = nullptr;
  const float* series = nullptr;          // Null counts as ones.
  const float* into_dead_ends = nullptr;  // Null counts as zeros.
};

/// VectorKernels are the loops, compiled for one instruction set.
struct VectorKernels {
  using Changes = std::span<const float* const>;

  const char* target;
  void (*finish_doubles)(const Finish<double>& job);
  void (*finish_floats)(const Finish<float>& job);
  void (*push_doubles)(const Push<double>& job);
  void (*push_floats)(const Push<float>& job);
  void (*measure)(const Measure& job);
  /// Sets out = values * factors, where the factors are by node. `out` may be the values.
  void (*multiply)(const Nodes& nodes, const float* values, const float* factors, float* out);
  /// Adds the products of every pair i <= j to products[(i * changes.size() + j) * width + vector].
  /// Each change is first multiplied by the factors, unless those are null.
  void (*add_dot_products)(const Nodes& nodes, Changes changes, const float* factors,
                           double* products);
  /// Sets `out` to the sum of factors[i * width + vector] * changes[i]. It may be one of the
  /// changes.
  void (*combine)(const Nodes& nodes, Changes changes, const float* factors, float* out);
  /// Returns the first index at which `offsets` are inside (or outside) first to first + size, or
  /// `count`.
  std::size_t (*find_offset)(const std::uint16_t* offsets, std::size_t count, std::uint32_t first,
                             std::uint32_t size, bool inside);

  void finish(const Finish<double>& job) const { finish_doubles(job); }
  void finish(const Finish<float>& job) const { finish_floats(job); }
  void push(const Push<double>& job) const { push_doubles(job); }
  void push(const Push<float>& job) const { push_floats(job); }
};

/// Returns the versions that this processor can run, best first.
std::vector<VectorKernels> runnable_vector_kernels();
/// Returns the best version that this processor can run. Only tests assign another.
VectorKernels& vector_kernels();

}  // namespace pagerank::detail
