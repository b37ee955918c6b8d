// The loops over nodes, and block-based's scan, in vector code that is chosen at run time.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "pagerank/solve.hpp"

namespace pagerank::detail {

/// Sums over nodes. They are wider than a rank, because there may be billions of terms.
struct Totals {
  long double l1 = 0;
  long double squares = 0;
  long double largest = 0;
  long double dead_end_rank = 0;

  Totals& operator+=(const Totals& other) {
    l1 += other.l1;
    squares += other.squares;
    largest = std::max(largest, other.largest);
    dead_end_rank += other.dead_end_rank;
    return *this;
  }
  [[nodiscard]] double norm(Norm which) const {
    if (which == Norm::l2) return static_cast<double>(std::sqrt(squares));
    return static_cast<double>(which == Norm::l1 ? l1 : largest);
  }
};

/// rank = sum + teleport and share = rank * scale, with the norms of rank - old.
template <class Real>
struct Finish {
  std::size_t count = 0;
  const Real* sums = nullptr;
  Real teleport = 0;
  const Real* scales = nullptr;  // beta / out-degree, and 0 for a dead end.
  Real* shares = nullptr;        // May be `sums`.
  const Real* old = nullptr;     // Null counts as zeros.
  Real* ranks = nullptr;         // May be `old` or `sums`.
  float* changes = nullptr;      // If not null, gets rank - old.
  bool l1_only = true;
  Totals so_far{};  // Of the nodes before these.
};

/// The loops, compiled for one instruction set.
struct VectorKernels {
  const char* target;
  Totals (*finish_doubles)(const Finish<double>& job);
  Totals (*finish_floats)(const Finish<float>& job);
  /// The first index at which `offsets` are inside (or outside) first to first + size, or `count`.
  std::size_t (*find_offset)(const std::uint16_t* offsets, std::size_t count, std::uint32_t first,
                             std::uint32_t size, bool inside);
  /// Adds the products of every pair i <= j to products[i * vectors.size() + j].
  void (*add_dot_products)(std::span<const float* const> vectors, std::size_t count,
                           double* products);
  /// out = the sum of factors[i] * vectors[i]. `out` may be one of them. Returns its L1 norm.
  double (*combine)(std::span<const float* const> vectors, std::span<const float> factors,
                    std::size_t count, float* out);

  [[nodiscard]] Totals finish(const Finish<double>& job) const { return finish_doubles(job); }
  [[nodiscard]] Totals finish(const Finish<float>& job) const { return finish_floats(job); }
};

/// Those that this processor can run, best first.
std::vector<VectorKernels> runnable_vector_kernels();
/// The best. Only tests assign another.
VectorKernels& vector_kernels();

}  // namespace pagerank::detail
