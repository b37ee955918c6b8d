#pragma once

#include <array>
#include <cstring>

#include "graph/src/matrix/in_links.hpp"

namespace pagerank::detail {

/// Sets each of the tile's sums. It adds in source order, as the other kernels do.
template <class Real>
[[gnu::noinline]] void pull_shares(const InLinks::Tile tile, const Real* shares, Real* sums) {
  constexpr std::size_t kLanes = InLinks::kLanes;
  constexpr std::size_t kPrefetchSources = 256;
  const Node* source = tile.sources;
  const auto add_rest = [&](std::size_t row, std::uint32_t done, Real sum) {
    for (; done < tile.degrees[row]; ++done) sum += shares[*source++];
    sums[tile.destinations[row]] = sum;
  };
  std::size_t first = 0;
  for (; first + kLanes <= tile.destinations.size(); first += kLanes) {
    const std::uint32_t shared = tile.degrees[first + kLanes - 1];
    std::array<Real, kLanes> lanes{};
    for (std::uint32_t step = 0; step < shared; ++step, source += kLanes) {
      __builtin_prefetch(source + kPrefetchSources);
#pragma GCC unroll 4
      for (std::size_t lane = 0; lane < kLanes; lane += 2) {
        std::uint64_t pair = 0;  // Two sources a load.
        std::memcpy(&pair, source + lane, sizeof pair);
        lanes[lane] += shares[pair & UINT32_MAX];
        lanes[lane + 1] += shares[pair >> 32];
      }
    }
#pragma GCC unroll 8
    for (std::size_t lane = 0; lane < kLanes; ++lane) {
      sums[tile.destinations[first + lane]] = lanes[lane];
    }
    for (std::size_t row = first; tile.degrees[row] > shared; ++row) {
      add_rest(row, shared, sums[tile.destinations[row]]);
    }
  }
  for (; first < tile.destinations.size(); ++first) add_rest(first, 0, 0);
}

}  // namespace pagerank::detail
