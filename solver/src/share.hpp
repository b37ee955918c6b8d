// These are the types in which a share travels along an edge, and those in which shares are added
// up.
#pragma once

#include <bit>
#include <cstdint>
#include <cstring>
#include <type_traits>

namespace pagerank::detail {

/// A Narrow is the upper half of a float (bfloat16). It has a float's whole range, and 8 bits of
/// precision.
enum class Narrow : std::uint16_t {};

template <class Share>
using SumOf = std::conditional_t<std::is_same_v<Share, Narrow>, float, Share>;

inline double load_share(const double* share) { return *share; }
inline float load_share(const float* share) { return *share; }

[[gnu::always_inline]] inline float load_share(const Narrow* share) {
#if defined(__x86_64__) && !defined(__AVX__)
  // Reading the two bytes that follow, too, saves a trip through an integer register.
  float value = 0;
  std::memcpy(&value, share, sizeof value);
  asm("pslld $16, %0" : "+x"(value));
  return value;
#else
  return std::bit_cast<float>(static_cast<std::uint32_t>(*share) << 16);
#endif
}

}  // namespace pagerank::detail
