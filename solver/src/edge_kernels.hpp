// The loops over edges. They are scalar on purpose: gathers and scatters are no faster, and on
// some processors many times slower. Every one adds a destination's shares in source order, so
// all of them give the same bits.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <cstring>

namespace pagerank::detail {

constexpr std::size_t kEdgeBatch = 8;
constexpr std::size_t kPrefetchEdges = 256;

/// sums[destinations[e]] += value(e). A batch loads everything before its first store, which the
/// processor would otherwise have to assume might change what follows.
template <class Real, class Value, class Prefetch>
inline void add_values(const std::uint16_t* destinations, std::size_t count, Real* sums,
                       Value value, Prefetch prefetch) {
  std::size_t edge = 0;
  for (; edge + kEdgeBatch <= count; edge += kEdgeBatch) {
    __builtin_prefetch(destinations + edge + kPrefetchEdges);
    prefetch(edge + kPrefetchEdges);
    std::array<std::size_t, kEdgeBatch> places;
    std::array<Real, kEdgeBatch> values;
#pragma GCC unroll 8
    for (std::size_t i = 0; i < kEdgeBatch; ++i) {
      places[i] = destinations[edge + i];
      values[i] = value(edge + i);
    }
#pragma GCC unroll 8
    for (std::size_t i = 0; i < kEdgeBatch; ++i) sums[places[i]] += values[i];
  }
  for (; edge < count; ++edge) sums[destinations[edge]] += value(edge);
}

/// Consecutive edges of a slab, with the shares that their source offsets index.
template <class Real>
struct EdgeRun {
  const std::uint16_t* sources;
  const std::uint16_t* destinations;
  const double* weights;
  std::size_t count;
  const Real* shares;

  [[nodiscard]] EdgeRun part(std::size_t first, std::size_t size) const {
    return {sources + first, destinations + first, weights ? weights + first : nullptr, size,
            shares};
  }

  /// Calls `use(value)`, where `value(e)` is what edge e carries.
  template <class Use>
  void with_values(Use use) const {
    if (weights == nullptr) {
      use([s = sources, r = shares](std::size_t e) { return r[s[e]]; });
    } else {
      use([s = sources, r = shares, w = weights](std::size_t e) {
        return r[s[e]] * static_cast<Real>(w[e]);
      });
    }
  }
};

/// The direct kernel: for tiles with enough edges to pay for reading the shares again.
template <class Real>
void add_shares(const EdgeRun<Real>& run, Real* sums) {
  run.with_values([&](auto value) {
    add_values(run.destinations, run.count, sums, value,
               [sources = run.sources](std::size_t edge) { __builtin_prefetch(sources + edge); });
  });
}

/// The binned kernel's first phase: each edge's share, written in the order of the edges.
template <class Real>
void fill_bins(const EdgeRun<Real>& run, Real* __restrict bins) {
  run.with_values([&](auto value) {
    const std::size_t count = run.count;
    const std::uint16_t* sources = run.sources;
    std::size_t edge = 0;
    for (; edge + kEdgeBatch <= count; edge += kEdgeBatch) {
      __builtin_prefetch(sources + edge + 2 * kPrefetchEdges);
      __builtin_prefetch(bins + edge + kPrefetchEdges, 1);
#pragma GCC unroll 8
      for (std::size_t i = 0; i < kEdgeBatch; ++i) bins[edge + i] = value(edge + i);
    }
    for (; edge < count; ++edge) bins[edge] = value(edge);
  });
}

/// Its second phase.
template <class Real>
void add_bins(const std::uint16_t* destinations, const Real* bins, std::size_t count, Real* sums) {
  add_values(
      destinations, count, sums, [bins](std::size_t edge) { return bins[edge]; },
      [bins](std::size_t edge) { __builtin_prefetch(bins + edge); });
}

}  // namespace pagerank::detail
