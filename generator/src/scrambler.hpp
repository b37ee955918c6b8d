#pragma once

#include <array>
#include <bit>

#include "generator/src/random.hpp"

namespace pagerank::detail {

/// A Scrambler is a seeded permutation of 0 to `count` - 1 that needs no table. It permutes the
/// next power of two and repeats that until the result is in range.
class Scrambler {
 public:
  Scrambler(std::uint64_t count, std::uint64_t seed)
      : count_(count),
        mask_(static_cast<std::uint32_t>(std::bit_ceil(count) - 1)),
        shift_(std::popcount(mask_) / 2 + 1) {
    Random random(seed, Purpose::scrambling, 0);
    for (MixRound& round : rounds_) {
      round.factor = random.bits() | 1;
      round.offset = random.bits();
      round.inverse = round.factor;
      for (int step = 0; step < 4; ++step) round.inverse *= 2 - round.factor * round.inverse;
    }
  }

  [[nodiscard]] std::uint32_t forward(std::uint32_t x) const {
    do {
      for (const MixRound& round : rounds_) x = fold((x * round.factor + round.offset) & mask_);
    } while (x >= count_);
    return x;
  }

  [[nodiscard]] std::uint32_t backward(std::uint32_t x) const {
    do {
      for (auto round = rounds_.rbegin(); round != rounds_.rend(); ++round) {
        x = ((fold(x) - round->offset) * round->inverse) & mask_;
      }
    } while (x >= count_);
    return x;
  }

 private:
  struct MixRound {
    std::uint32_t factor;
    std::uint32_t offset;
    std::uint32_t inverse;
  };

  /// fold() is its own inverse, because the shift is over half the width.
  [[nodiscard]] std::uint32_t fold(std::uint32_t x) const { return x ^ (x >> shift_); }

  std::uint64_t count_;
  std::uint32_t mask_;
  int shift_;
  std::array<MixRound, 3> rounds_{};
};

}  // namespace pagerank::detail
