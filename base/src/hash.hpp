// Seeds and checksums are made with these hashes. Stored files depend on every one of them.
#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>

namespace pagerank::detail {

using Uint128 = __uint128_t;

/// Applies SplitMix64's finaliser, a bijection in which every bit affects every other.
constexpr std::uint64_t mix(std::uint64_t x) {
  x = (x ^ (x >> 30)) * 0xBF58476D1CE4E5B9;
  x = (x ^ (x >> 27)) * 0x94D049BB133111EB;
  return x ^ (x >> 31);
}

/// A graph's checksum is the wrapping sum of hash_edge() over its edges, so their order is free.
/// Stored files hold that checksum, so the hash cannot change.
constexpr std::uint64_t hash_edge(std::uint64_t source, std::uint64_t destination) {
  const std::uint64_t edge = (source << 32 | destination) + 0x9E3779B97F4A7C15;
  // A product with a constant would be nearly linear, and miss two edges that swap their ends.
  const Uint128 product = Uint128{edge} * std::rotl(edge, 32);
  return static_cast<std::uint64_t>(product) ^ static_cast<std::uint64_t>(product >> 64);
}

constexpr std::uint64_t hash_edge(std::uint64_t source, std::uint64_t destination, double weight) {
  return mix(hash_edge(source, destination) ^ std::bit_cast<std::uint64_t>(weight));
}

#ifdef FUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION
constexpr bool kChecksHashes = false;  // A fuzzer cannot forge hashes.
#else
constexpr bool kChecksHashes = true;
#endif

/// Returns the 64-bit XXH3 hash of the bytes.
std::uint64_t hash_bytes(std::span<const std::byte> bytes, std::uint64_t seed = 0);

}  // namespace pagerank::detail
