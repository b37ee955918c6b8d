#pragma once

#include <cstdint>
#include <pcg_random.hpp>

#include "base/src/hash.hpp"

namespace pagerank::detail {

/// Each run of this many nodes has random streams of its own. Changing it changes every graph.
constexpr std::uint64_t kNodesPerStream = 1024;

enum class Purpose : std::uint64_t {
  degrees = 1,
  destinations,
  dead_ends,
  scrambling,
  hosts,
  shifts
};

/// Consecutive PCG stream ids are correlated, so both state and stream are hashed.
/// The standard distributions are not used: they differ between libraries.
class Random {
 public:
  Random(std::uint64_t seed, Purpose purpose, std::uint64_t stream)
      : Random(mix(mix(mix(seed) + static_cast<std::uint64_t>(purpose)) + stream)) {}

  std::uint64_t bits() { return engine_(); }

  /// Draws a number from 0 to `bound` - 1, each with exactly the same chance.
  std::uint32_t below(std::uint32_t bound) {
    return scale(static_cast<std::uint32_t>(bits()), bound);
  }

  /// Fills `values` with uniform numbers below `bound`, taking two from each draw.
  void fill_below(std::uint32_t bound, std::span<std::uint32_t> values) {
    std::size_t i = 0;
    for (; i + 2 <= values.size(); i += 2) {
      const std::uint64_t pair = bits();
      values[i] = scale(static_cast<std::uint32_t>(pair), bound);
      values[i + 1] = scale(static_cast<std::uint32_t>(pair >> 32), bound);
    }
    if (i < values.size()) values[i] = below(bound);
  }

  /// Draws a number strictly between 0 and 1.
  double fraction() { return (static_cast<std::uint32_t>(bits()) + 0.5) * 0x1p-32; }

 private:
  explicit Random(std::uint64_t key) : engine_(mix(key + 1), mix(key + 2)) {}

  /// Scales a random word to below `bound` without bias, and almost always without a division
  /// (Lemire 2019).
  std::uint32_t scale(std::uint32_t word, std::uint32_t bound) {
    std::uint64_t product = std::uint64_t{word} * bound;
    if (static_cast<std::uint32_t>(product) < bound) [[unlikely]] {
      const std::uint32_t threshold = (0U - bound) % bound;
      while (static_cast<std::uint32_t>(product) < threshold) product = (bits() >> 32) * bound;
    }
    return static_cast<std::uint32_t>(product >> 32);
  }

  // This engine gives 64 bits for about the price of pcg32's 32. "Insecure" only says that it can
  // be predicted.
  pcg64_once_insecure engine_;
};

}  // namespace pagerank::detail
