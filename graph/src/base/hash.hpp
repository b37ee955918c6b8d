#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>

namespace pagerank::detail {

using Uint128 = __uint128_t;

/// SplitMix64's finaliser: a bijection in which every bit affects every other.
constexpr std::uint64_t mix(std::uint64_t x) {
  x = (x ^ (x >> 30)) * 0xBF58476D1CE4E5B9;
  x = (x ^ (x >> 27)) * 0x94D049BB133111EB;
  return x ^ (x >> 31);
}

/// A graph's checksum is the wrapping sum of this over its edges, so their order is free.
/// Stored files hold it: it cannot change.
class EdgeHash {
 public:
  explicit EdgeHash(std::uint64_t source) : key_(mix(source + kGolden)) {}

  [[nodiscard]] std::uint64_t operator()(std::uint64_t destination) const {
    const Uint128 product = Uint128{key_ ^ destination} * kGolden;
    return static_cast<std::uint64_t>(product) ^ static_cast<std::uint64_t>(product >> 64);
  }
  [[nodiscard]] std::uint64_t operator()(std::uint64_t destination, double weight) const {
    return mix((*this)(destination) ^ std::bit_cast<std::uint64_t>(weight));
  }

 private:
  static constexpr std::uint64_t kGolden = 0x9E3779B97F4A7C15;
  std::uint64_t key_;
};

/// XXH3, 64 bits.
std::uint64_t hash_bytes(std::span<const std::byte> bytes, std::uint64_t seed = 0);

}  // namespace pagerank::detail
