// This kernel is the block-based method, tuned. It scans every edge for every block, as the method
// demands, but tests many destinations with each vector instruction, and adds only those in the
// block.
#include "solver/src/kernels/cells.hpp"

namespace pagerank::detail {
namespace {

/// Tests every destination, in every tile, against the block.
template <class Share>
void add_those_in_block(const EdgeRun<FromSources<Share>>& run, Range tile, Range block,
                        SumOf<Share>* block_sums) {
  const auto find_offset = vector_kernels().find_offset;
  const Range kept = tile.overlap(block);
  const auto first = static_cast<std::uint32_t>(kept.empty() ? 0 : kept.begin - tile.begin);
  const auto size = static_cast<std::uint32_t>(kept.size());
  if (size == tile.size() &&
      find_offset(run.destinations, run.count, 0, size, false) == run.count) {
    add_values(run, block_sums + (tile.begin - block.begin));
    return;
  }
  constexpr std::size_t kStretch = 64;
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
      block_sums[tile.begin + run.destinations[hit] - block.begin] += run.value(hit);
    }
  }
}

template <class Share>
void sweep_filtering(Pass<Share>& pass, const Delivery& delivery) {
  for_each_cell(pass, delivery, [&](const auto& edges, Range tile) {
    add_those_in_block(edges, tile, pass.nodes, pass.sums_at(pass.nodes.begin));
  });
}

}  // namespace

extern const SweepKernel kFilterKernel{"filter",
                                       {sweep_filtering, sweep_filtering, sweep_filtering}};

}  // namespace pagerank::detail
