#include "base/src/hash.hpp"

#include <xxhash.h>

#if defined(__x86_64__) && defined(__ELF__)
#define PAGERANK_XXH_MAY_DISPATCH
// Many builds of the library have this variant, which gives the same hash from the processor's
// widest vectors. Where it is absent, its address is null.
extern "C" [[gnu::weak]] decltype(XXH3_64bits_withSeed) XXH3_64bits_withSeed_dispatch;  // NOLINT
#endif

namespace pagerank::detail {

std::uint64_t hash_bytes(std::span<const std::byte> bytes, std::uint64_t seed) {
#ifdef PAGERANK_XXH_MAY_DISPATCH
  if (XXH3_64bits_withSeed_dispatch != nullptr)
    return XXH3_64bits_withSeed_dispatch(bytes.data(), bytes.size(), seed);
#endif
  return XXH3_64bits_withSeed(bytes.data(), bytes.size(), seed);
}

}  // namespace pagerank::detail
