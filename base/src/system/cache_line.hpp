#pragma once

#include <cstddef>

namespace pagerank::detail {

/// kCacheLine sets alignments and the steps of prefetches, so a wrong value costs only time.
#if (defined(__APPLE__) && defined(__aarch64__)) || defined(__powerpc64__) || \
    defined(PAGERANK_UNKNOWN_SYSTEM)
constexpr std::size_t kCacheLine = 128;
#else
constexpr std::size_t kCacheLine = 64;
#endif

}  // namespace pagerank::detail
