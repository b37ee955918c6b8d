#include "graph/src/matrix/edge_types/in_links.hpp"

#include "base/src/machine.hpp"
#include "base/src/parallel.hpp"
#include "graph/src/matrix/building/part_builder.hpp"
#include "graph/src/matrix/edge_types/waves.hpp"

namespace pagerank::detail {

InLinks::InLinks(const Recipe& job)
    : nodes_(static_cast<Node>(job.tiles.nodes())),
      fresh_bit_(fresh_bit_for(nodes_)),
      direction_(direction_of(*job.slabs, job.tiles)) {
  const Partition& tiles = job.tiles;
  const std::uint64_t edge_bytes = job.out_links.weighted ? 18 : 5;
  memory_ = std::make_shared<Arena>(
      std::min(tiles.nodes() * 4 + job.slabs->edges() * edge_bytes + 4 * kKiB, 256 * kMiB));
  std::vector<std::uint64_t> work(tiles.count());
  for (std::uint64_t tile = 0; tile < work.size(); ++tile)
    work[tile] = cost_in_edges(tiles.range(tile).size(), job.slabs->edges_into(tile));
  const std::vector<Range> tile_waves = cut_into_waves(work, installed_cores());
  std::vector<std::size_t> first_parts{0};
  for (const Range wave : tile_waves) {
    for (const std::uint64_t count :
         count_parts(std::span(work).subspan(wave.begin, wave.size()), installed_cores()))
      first_parts.push_back(first_parts.back() + count);
  }
  parts_.resize(first_parts.back());

  const bool backwards = direction_ == Direction::backwards;
  std::vector builders(job.threads, PartBuilder(job, backwards, *memory_));
  parallel_by_work(work, job.threads, [&](std::size_t tile, int worker) {
    const Range wave = tiles.range(*std::ranges::upper_bound(tile_waves, tile, {}, &Range::end));
    builders[worker].build(
        tile, backwards ? Range{wave.end, nodes_} : Range{0, wave.begin},
        {parts_.data() + first_parts[tile], parts_.data() + first_parts[tile + 1]});
  });
  for (const Range wave : tile_waves) {
    std::vector<std::size_t>& parts =
        waves_.emplace_back(first_parts[wave.end] - first_parts[wave.begin]);
    std::iota(parts.begin(), parts.end(), first_parts[wave.begin]);
    std::ranges::stable_sort(parts, std::greater(), [&](std::size_t part) {
      const Slices& live = parts_[part].live;
      return cost_in_edges(live.destinations.size(), live.sources.size());
    });
  }
  if (backwards) std::ranges::reverse(waves_);
}

std::uint64_t InLinks::resident_bytes() const {
  std::uint64_t total = 0;
  for (const Part& part : parts_) total += part.bytes(sizeof(double) + sizeof(float));
  return total;
}

}  // namespace pagerank::detail
