// The loops over nodes, and block-based's scan, in vector code that is chosen at run time.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "pagerank/solve.hpp"
#include "solver/src/share.hpp"

namespace pagerank::detail {

/// Sums over nodes. They are wider than a rank, because there may be billions of terms.
struct Totals {
  long double l1 = 0;
  long double squares = 0;
  long double largest = 0;
  long double dead_end_rank = 0;
  long double sum = 0;  // Of the same values as the norms, with their signs.
  long double rank_sum = 0;

  Totals& operator+=(const Totals& other) {
    l1 += other.l1;
    squares += other.squares;
    largest = std::max(largest, other.largest);
    dead_end_rank += other.dead_end_rank;
    sum += other.sum;
    rank_sum += other.rank_sum;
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
  bool l1_only = true;
  Totals so_far{};  // Of the nodes before these.
};

/// rank += sum + teleport + listed, and share = rank * scale - sent, rounded and added to `sent`.
/// The norms are those of what the ranks gained, and `sum` is the gain of the nodes with out-links.
/// `dead_end_rank` adds up the dead ends' sums, and `rank_sum` the positive ranks.
template <class Real>
struct Push {
  std::size_t count = 0;
  const float* sums = nullptr;
  Real teleport = 0;
  const Real* listed = nullptr;  // Null counts as zeros.
  const Real* scales = nullptr;
  Real* ranks = nullptr;
  Real* sent = nullptr;
  Narrow* shares = nullptr;
  Real grain = 0;  // 0, or a power of two of which the shares are to be multiples.
  bool l1_only = true;
};

/// The loops, compiled for one instruction set.
struct VectorKernels {
  const char* target;
  Totals (*finish_doubles)(const Finish<double>& job);
  Totals (*finish_floats)(const Finish<float>& job);
  Totals (*push_doubles)(const Push<double>& job);
  Totals (*push_floats)(const Push<float>& job);
  /// The norms of the values, and the sum of their products with the factors.
  Totals (*measure)(const float* values, const float* factors, std::size_t count, bool l1_only);
  /// The sum of values[i] * times[i], where all times are below 2^31.
  double (*sum_multiples)(const float* values, const std::uint32_t* times, std::size_t count);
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
  [[nodiscard]] Totals push(const Push<double>& job) const { return push_doubles(job); }
  [[nodiscard]] Totals push(const Push<float>& job) const { return push_floats(job); }
};

/// Those that this processor can run, best first.
std::vector<VectorKernels> runnable_vector_kernels();
/// The best. Only tests assign another.
VectorKernels& vector_kernels();

}  // namespace pagerank::detail
