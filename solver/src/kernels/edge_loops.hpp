// The innermost loops of the kernels on tiles. They are scalar on purpose: gathers and scatters are
// no faster, and on some processors many times slower.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <cstring>

#include "base/src/buffer.hpp"

namespace pagerank::detail {
constexpr std::size_t kEdgesPerLine = kCacheLine / sizeof(std::uint16_t);
constexpr std::size_t kEdgeBatch = 8;
constexpr std::size_t kPrefetchEdges = 256;

template <class T>
using EdgeBatch = std::array<T, kEdgeBatch>;

/// Four offsets a load: loads are what these loops run out of first.
[[gnu::always_inline]] inline EdgeBatch<std::size_t> load_offsets(const std::uint16_t* offsets) {
  std::array<std::uint64_t, kEdgeBatch / 4> words;
  std::memcpy(words.data(), offsets, sizeof words);
  EdgeBatch<std::size_t> batch;
#pragma GCC unroll 8
  for (std::size_t i = 0; i < kEdgeBatch; ++i) batch[i] = words[i / 4] >> i % 4 * 16 & 0xFFFF;
  return batch;
}

/// Prefetches as many bytes as one line of offsets has values.
template <class Real>
[[gnu::always_inline]] inline void prefetch_values(const Real* values) {
#pragma GCC unroll 8
  for (std::size_t i = 0; i < kEdgesPerLine; i += kCacheLine / sizeof(Real)) {
    __builtin_prefetch(values + i);
  }
}

/// What edges carry: their source's share, times their weight if they have one.
template <class Real, bool kWeighted>
struct Shares {
  const std::uint16_t* sources;
  const double* weights;
  const Real* shares;

  [[nodiscard]] Real weighed(Real share, std::size_t edge) const {
    return kWeighted ? share * static_cast<Real>(weights[edge]) : share;
  }
  [[nodiscard]] Real one(std::size_t edge) const { return weighed(shares[sources[edge]], edge); }
  [[gnu::always_inline]] void load(std::size_t edge, EdgeBatch<Real>& values) const {
    const EdgeBatch<std::size_t> offsets = load_offsets(sources + edge);
#pragma GCC unroll 8
    for (std::size_t i = 0; i < kEdgeBatch; ++i) values[i] = weighed(shares[offsets[i]], edge + i);
  }
  [[gnu::always_inline]] void prefetch(std::size_t edge) const {
    __builtin_prefetch(sources + edge + kPrefetchEdges);
    prefetch_values(shares + sources[edge + kEdgesPerLine - 1] + 1024 / sizeof(Real));
  }
};

/// The same values, laid out edge by edge by fill_bins().
template <class Real>
struct Bins {
  const Real* bins;

  [[nodiscard]] Real one(std::size_t edge) const { return bins[edge]; }
  [[gnu::always_inline]] void load(std::size_t edge, EdgeBatch<Real>& values) const {
#pragma GCC unroll 8
    for (std::size_t i = 0; i < kEdgeBatch; ++i) values[i] = bins[edge + i];
  }
  [[gnu::always_inline]] void prefetch(std::size_t edge) const {
    prefetch_values(bins + edge + kPrefetchEdges);
  }
};

/// Adds each edge's value to its destination's sum. A batch loads everything before its first
/// store, which the processor would otherwise have to assume might change what follows.
template <class Real, class Values>
[[gnu::noinline]] void add_values(const std::uint16_t* destinations, std::size_t count,
                                  const Values carried, Real* sums) {
  std::size_t edge = 0;
  for (; edge + kEdgesPerLine <= count; edge += kEdgesPerLine) {
    __builtin_prefetch(destinations + edge + kPrefetchEdges);
    carried.prefetch(edge);
#pragma GCC unroll 4
    for (std::size_t batch = 0; batch < kEdgesPerLine; batch += kEdgeBatch) {
      EdgeBatch<Real> values;
      carried.load(edge + batch, values);
      const EdgeBatch<std::size_t> places = load_offsets(destinations + edge + batch);
#pragma GCC unroll 8
      for (std::size_t i = 0; i < kEdgeBatch; ++i) {
        std::size_t place = places[i];
        const Real sum = values[i] + sums[place];
        asm("" : "+r"(place));  // Stops GCC from spending an instruction on the shared address.
        sums[place] = sum;
      }
    }
  }
  for (; edge < count; ++edge) sums[destinations[edge]] += carried.one(edge);
}

/// The first phase of the binned kernel: each edge's value, written in the order of the edges.
template <class Real, class Values>
[[gnu::noinline]] void fill_bins(std::size_t count, const Values carried, Real* __restrict bins) {
  std::size_t edge = 0;
  for (; edge + kEdgesPerLine <= count; edge += kEdgesPerLine) {
    __builtin_prefetch(carried.sources + edge + 2 * kPrefetchEdges);
    prefetch_values(bins + edge + kPrefetchEdges);
#pragma GCC unroll 4
    for (std::size_t batch = 0; batch < kEdgesPerLine; batch += kEdgeBatch) {
      EdgeBatch<Real> values;
      carried.load(edge + batch, values);
#pragma GCC unroll 8
      for (std::size_t i = 0; i < kEdgeBatch; ++i) bins[edge + batch + i] = values[i];
    }
  }
  for (; edge < count; ++edge) bins[edge] = carried.one(edge);
}

/// Consecutive edges of a slab, with the shares that their source offsets index.
template <class Real>
struct EdgeRun {
  const std::uint16_t* sources;
  const std::uint16_t* destinations;
  const double* weights;
  std::size_t count;
  const Real* shares;

  template <class Use>
  void with_values(Use use) const {
    if (weights == nullptr) {
      use(Shares<Real, false>{sources, weights, shares});
    } else {
      use(Shares<Real, true>{sources, weights, shares});
    }
  }

  /// The direct kernel: for tiles with enough edges to pay for reading the shares again.
  void add_to(Real* sums) const {
    with_values([&](auto values) { add_values(destinations, count, values, sums); });
  }
  void write_to(Real* bins) const {
    with_values([&](auto values) { fill_bins(count, values, bins); });
  }
};

}  // namespace pagerank::detail
