// These are the innermost loops of the kernels on tiles. They are scalar on purpose: gathers and
// scatters are no faster, and on some processors many times slower.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <cstring>

#include "base/src/buffer.hpp"
#include "solver/src/share.hpp"

namespace pagerank::detail {
constexpr std::size_t kEdgesPerLine = kCacheLine / sizeof(std::uint16_t);
constexpr std::size_t kEdgeBatch = 8;
constexpr std::size_t kPrefetchEdges = 256;

template <class T>
using EdgeBatch = std::array<T, kEdgeBatch>;

/// Loading two offsets at once balances the loads against the instructions that take them apart.
[[gnu::always_inline]] inline EdgeBatch<std::size_t> load_offsets(const std::uint16_t* offsets) {
  EdgeBatch<std::size_t> batch;
#pragma GCC unroll 4
  for (std::size_t i = 0; i < kEdgeBatch; i += 2) {
    std::uint32_t pair = 0;
    std::memcpy(&pair, offsets + i, sizeof pair);
    asm("" : "+r"(pair));  // Stops GCC from loading each half by itself.
    batch[i] = pair & 0xFFFF;
    batch[i + 1] = pair >> 16;
  }
  return batch;
}

/// Prefetches as many bytes as one line of offsets has values.
template <class T>
[[gnu::always_inline]] inline void prefetch_values(const T* values) {
#pragma GCC unroll 8
  for (std::size_t i = 0; i < kEdgesPerLine; i += kCacheLine / sizeof(T)) {
    __builtin_prefetch(values + i);
  }
}

/// FromSources finds each edge's share at its source.
template <class Share>
struct FromSources {
  const std::uint16_t* sources;
  const Share* shares;
  /// The edges of one line of offsets pass so many cache lines of shares. With 0, no shares are
  /// prefetched.
  std::size_t lines = 0;

  [[nodiscard]] const Share* one(std::size_t edge) const { return shares + sources[edge]; }
  [[nodiscard, gnu::always_inline]] EdgeBatch<const Share*> batch(std::size_t edge) const {
    const EdgeBatch<std::size_t> offsets = load_offsets(sources + edge);
    EdgeBatch<const Share*> places;
#pragma GCC unroll 8
    for (std::size_t i = 0; i < kEdgeBatch; ++i) places[i] = shares + offsets[i];
    return places;
  }
  [[gnu::always_inline]] void prefetch(std::size_t edge) const {
    constexpr std::size_t kLine = kCacheLine / sizeof(Share);
    __builtin_prefetch(sources + edge + kPrefetchEdges);
    if (lines == 0) return;
    const Share* ahead = one(edge + kEdgesPerLine - 1) + 24 * kLine;
    for (const Share* end = ahead + lines * kLine; ahead < end; ahead += 2 * kLine) {
      __builtin_prefetch(ahead);
      __builtin_prefetch(ahead + kLine);
    }
  }
};

/// FromBins finds an edge's share in the bins, which fill_bins() has laid out edge by edge.
template <class Share>
struct FromBins {
  const Share* bins;

  [[nodiscard]] const Share* one(std::size_t edge) const { return bins + edge; }
  [[nodiscard, gnu::always_inline]] EdgeBatch<const Share*> batch(std::size_t edge) const {
    EdgeBatch<const Share*> places;
#pragma GCC unroll 8
    for (std::size_t i = 0; i < kEdgeBatch; ++i) places[i] = bins + edge + i;
    return places;
  }
  [[gnu::always_inline]] void prefetch(std::size_t edge) const {
    prefetch_values(bins + edge + kPrefetchEdges);
  }
};

/// Stores two values at once, so that the stores that wait for memory cover more of it.
[[gnu::always_inline]] inline void store_pair(double first, double second, double* place) {
  using Pair = double __attribute__((vector_size(16)));
  const Pair pair{first, second};
  std::memcpy(place, &pair, sizeof pair);
}
[[gnu::always_inline]] inline void store_pair(float first, float second, float* place) {
  using Pair = float __attribute__((vector_size(8)));
  const Pair pair{first, second};
  std::memcpy(place, &pair, sizeof pair);
}
[[gnu::always_inline]] inline void store_pair(Narrow first, Narrow second, Narrow* place) {
  place[0] = first;
  place[1] = second;
}

/// Writes each edge's share in the order of the edges. This is the first phase of the binned
/// kernel.
template <class Share>
[[gnu::noinline]] void fill_bins(std::size_t count, const FromSources<Share> shares,
                                 Share* __restrict bins) {
  std::size_t edge = 0;
  for (; edge + kEdgesPerLine <= count; edge += kEdgesPerLine) {
    __builtin_prefetch(shares.sources + edge + 2 * kPrefetchEdges);
    prefetch_values(bins + edge + kPrefetchEdges);
#pragma GCC unroll 4
    for (std::size_t batch = 0; batch < kEdgesPerLine; batch += kEdgeBatch) {
      const EdgeBatch<const Share*> places = shares.batch(edge + batch);
#pragma GCC unroll 4
      for (std::size_t i = 0; i < kEdgeBatch; i += 2) {
        store_pair(*places[i], *places[i + 1], bins + edge + batch + i);
      }
    }
  }
  for (; edge < count; ++edge) bins[edge] = *shares.one(edge);
}

/// An EdgeRun is consecutive edges of a slab, with the way to their shares.
template <class Shares>
struct EdgeRun {
  const std::uint16_t* destinations;
  const double* weights;  // The pointer is null if the edges have no weights.
  std::size_t count;
  Shares shares;

  /// Returns what an edge carries: its source's share, times its weight if it has one.
  [[nodiscard]] auto value(std::size_t edge) const {
    const auto share = load_share(shares.one(edge));
    return weights != nullptr ? share * static_cast<decltype(share)>(weights[edge]) : share;
  }
};

/// A batch loads everything before its first store, which the processor would otherwise have to
/// assume might change what follows.
template <bool kWeighted, class Shares, class Sum>
[[gnu::noinline]] void add_in_batches(const EdgeRun<Shares> run, Sum* sums) {
  std::size_t edge = 0;
  for (; edge + kEdgesPerLine <= run.count; edge += kEdgesPerLine) {
    __builtin_prefetch(run.destinations + edge + kPrefetchEdges);
    run.shares.prefetch(edge);
#pragma GCC unroll 4
    for (std::size_t batch = 0; batch < kEdgesPerLine; batch += kEdgeBatch) {
      const auto shares = run.shares.batch(edge + batch);
      EdgeBatch<Sum> values;
#pragma GCC unroll 8
      for (std::size_t i = 0; i < kEdgeBatch; ++i) {
        values[i] = load_share(shares[i]);
        if constexpr (kWeighted) values[i] *= static_cast<Sum>(run.weights[edge + batch + i]);
      }
      const EdgeBatch<std::size_t> places = load_offsets(run.destinations + edge + batch);
#pragma GCC unroll 8
      for (std::size_t i = 0; i < kEdgeBatch; ++i) {
        std::size_t place = places[i];
        const Sum sum = values[i] + sums[place];
        asm("" : "+r"(place));  // Stops GCC from spending an instruction on the shared address.
        sums[place] = sum;
      }
    }
  }
  for (; edge < run.count; ++edge) sums[run.destinations[edge]] += run.value(edge);
}

/// Adds each edge's value to its destination's sum.
template <class Shares, class Sum>
void add_values(const EdgeRun<Shares>& run, Sum* sums) {
  run.weights != nullptr ? add_in_batches<true>(run, sums) : add_in_batches<false>(run, sums);
}

}  // namespace pagerank::detail
