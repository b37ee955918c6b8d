// For graphs whose shares can be fetched at random from the cache: small ones, and those with local
// links. It sweeps a second packing by destination (in_links.hpp), so that a sum stays in a
// register and an edge costs no store. Eight destinations of nearly equal degree are summed side by
// side, which hides the latency of their additions and leaves one unpredictable branch for all
// eight.
#include <array>
#include <cstring>

#include "solver/src/kernels/kernel.hpp"

namespace pagerank::detail {
namespace {

/// Sums the rest of a lane, or a group's interleaved sources, in `Sum`.
template <class Sum, std::size_t kLanes, class Real>
[[gnu::always_inline]] inline void add_lanes(const Node*& source, std::uint32_t steps,
                                             const Real* shares, const std::uint16_t* destinations,
                                             Real* sums) {
  constexpr std::size_t kPrefetchSources = 256;
  std::array<Sum, kLanes> lanes{};
  if constexpr (kLanes == 1) lanes[0] = sums[*destinations];
  for (std::uint32_t step = 0; step < steps; ++step, source += kLanes) {
    if constexpr (kLanes == 1) {
      lanes[0] += shares[*source];
    } else {
      __builtin_prefetch(source + kPrefetchSources);
#pragma GCC unroll 4
      for (std::size_t lane = 0; lane < kLanes; lane += 2) {
        std::uint64_t pair = 0;  // Two sources a load.
        std::memcpy(&pair, source + lane, sizeof pair);
        lanes[lane] += shares[pair & UINT32_MAX];
        lanes[lane + 1] += shares[pair >> 32];
      }
    }
  }
#pragma GCC unroll 8
  for (std::size_t lane = 0; lane < kLanes; ++lane) {
    sums[destinations[lane]] = static_cast<Real>(lanes[lane]);
  }
}

/// Sets each of the tile's sums.
template <class Real>
[[gnu::noinline]] void pull_shares(const InLinks::Tile tile, const Real* shares, Real* sums) {
  constexpr std::size_t kLanes = InLinks::kLanes;
  // A float that takes many more terms than this drifts, so hubs are summed in double.
  constexpr std::uint32_t kMostNarrowTerms = 1024;
  const Node* source = tile.sources;
  const auto add = [&]<std::size_t kWidth>(std::size_t row, std::uint32_t steps) {
    if (tile.degrees[row] > kMostNarrowTerms) [[unlikely]] {
      add_lanes<double, kWidth>(source, steps, shares, &tile.destinations[row], sums);
    } else {
      add_lanes<Real, kWidth>(source, steps, shares, &tile.destinations[row], sums);
    }
  };
  std::size_t first = 0;
  for (; first + kLanes <= tile.destinations.size(); first += kLanes) {
    const std::uint32_t shared = tile.degrees[first + kLanes - 1];
    add.template operator()<kLanes>(first, shared);
    for (std::size_t row = first; tile.degrees[row] > shared; ++row) {
      add.template operator()<1>(row, tile.degrees[row] - shared);
    }
  }
  for (; first < tile.destinations.size(); ++first) {
    sums[tile.destinations[first]] = 0;
    add.template operator()<1>(first, tile.degrees[first]);
  }
}

template <class Real>
void sweep_pulling(Pass<Real>& pass, Delivery) {
  const Matrix& matrix = pass.matrix;
  const Real* shares = pass.shares.covering(0).values;
  pass.skip_clearing();
  pass.for_each_tile(matrix.facts.edges, true, [&](std::uint64_t index, Range nodes) {
    const InLinks::Tile tile = matrix.in_links->tile(index);
    pull_shares(tile, shares, pass.sums_at(nodes.begin));
    return tile.edges;
  });
  pass.work.matrix_bytes += InLinks::bytes_for(matrix.nodes(), matrix.facts.edges);
}

}  // namespace

extern const SweepKernel kPullKernel{
    "pull", [](const Situation& now) { return now.matrix.in_links.has_value(); },
    sweep_pulling<double>, sweep_pulling<float>};

}  // namespace pagerank::detail
