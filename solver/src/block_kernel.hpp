// The block-based method's loop over edges.
#pragma once

#include "graph/src/base/range.hpp"
#include "solver/src/edge_kernels.hpp"
#include "solver/src/vector_kernels.hpp"

namespace pagerank::detail {

/// Tests every destination, in every tile, against the block.
template <class Real>
void add_those_in_block(const EdgeRun<Real>& run, Range tile, Range block, Real* block_sums) {
  const auto find_offset = vector_kernels().find_offset;
  const Range kept = tile.overlap(block);
  const auto first = static_cast<std::uint32_t>(kept.empty() ? 0 : kept.begin - tile.begin);
  const auto size = static_cast<std::uint32_t>(kept.size());
  if (size == tile.size() &&
      find_offset(run.destinations, run.count, 0, size, false) == run.count) {
    run.add_to(block_sums + (tile.begin - block.begin));
    return;
  }
  constexpr std::size_t kStretch = 64;
  run.with_values([&](auto values) {
    std::array<std::uint32_t, kStretch> hits;
    for (std::size_t edge = 0; edge < run.count;) {
      edge += find_offset(run.destinations + edge, run.count - edge, first, size, true);
      // Where hits are frequent, listing them without a branch beats searching for each.
      const std::size_t stretch = size * kStretch < tile.size() ? 1 : kStretch;
      std::size_t count = 0;
      for (const std::size_t end = std::min(run.count, edge + stretch); edge < end; ++edge) {
        hits[count] = static_cast<std::uint32_t>(edge);
        count += run.destinations[edge] - first < size ? 1 : 0;
      }
      for (const std::uint32_t hit : std::span(hits).first(count)) {
        block_sums[tile.begin + run.destinations[hit] - block.begin] += values.one(hit);
      }
    }
  });
}

}  // namespace pagerank::detail
