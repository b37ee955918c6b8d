#include "graph/src/matrix/in_links.hpp"

#include <array>
#include <numeric>
#include <utility>

#include "base/src/parallel.hpp"

namespace pagerank::detail {
namespace {

/// A counting sort for the many small degrees, and a comparison sort for the few large ones.
void order_by_degree(const std::vector<std::uint32_t>& degrees, std::uint16_t* order) {
  constexpr std::uint32_t kLarge = 127;
  const auto bucket = [](std::uint32_t degree) { return degree < kLarge ? kLarge - degree : 0; };
  std::array<std::uint32_t, kLarge + 2> next{};
  for (const std::uint32_t degree : degrees) ++next[bucket(degree) + 1];
  std::partial_sum(next.begin(), next.end(), next.begin());
  for (std::size_t node = 0; node < degrees.size(); ++node) {
    order[next[bucket(degrees[node])]++] = static_cast<std::uint16_t>(node);
  }
  std::sort(order, order + next[0], [&](auto a, auto b) { return degrees[a] > degrees[b]; });
}

}  // namespace

InLinks::InLinks(const Batch& batch, const Partition& tiles, int threads)
    : tiles_(tiles),
      first_edges_{0},
      destinations_(tiles.nodes()),
      degrees_(tiles.nodes()),
      sources_(batch.edges()) {
  for (std::uint64_t tile = 0; tile < tiles.count(); ++tile) {
    std::uint64_t end = first_edges_.back();
    for (const Batch::Run& cell : batch.runs(tile, {0, batch.slabs().size()})) {
      end += cell.end - cell.begin;
    }
    first_edges_.push_back(end);
  }
  parallel_for(tiles.count(), threads, [&](std::size_t tile, int) { pack(batch, tile); });
}

InLinks::Tile InLinks::tile(std::uint64_t index) const {
  const Range nodes = tiles_.range(index);
  return {destinations_.span().subspan(nodes.begin, nodes.size()), &degrees_[nodes.begin],
          sources_.data() + first_edges_[index], first_edges_[index + 1] - first_edges_[index]};
}

void InLinks::pack(const Batch& batch, std::uint64_t tile) {
  const Range nodes = tiles_.range(tile);
  const auto cells = batch.runs(tile, {0, batch.slabs().size()});
  std::vector<std::uint32_t> degrees(nodes.size());
  for (const Batch::Run& cell : cells) {
    const std::uint16_t* destinations = batch.slabs()[cell.slab].destinations;
    for (std::size_t edge = cell.begin; edge < cell.end; ++edge) ++degrees[destinations[edge]];
  }
  std::uint16_t* order = &destinations_[nodes.begin];
  order_by_degree(degrees, order);

  // A lane advances by kLanes while it is below `interleaved_end`, and then takes up `rest`.
  struct Lane {
    Node* next;
    Node* interleaved_end;
    Node* rest;
  };
  const Buffer<Lane> lanes(nodes.size());
  Node* place = sources_.data() + first_edges_[tile];
  for_each_part({0, nodes.size()}, kLanes, [&](Range group) {
    const std::size_t shared = group.size() == kLanes ? degrees[order[group.end - 1]] : 0;
    Node* const start = place;
    Node* const end = place += shared * kLanes;
    for (std::uint64_t i = group.begin; i < group.end; ++i) {
      lanes[order[i]] = {shared == 0 ? end : start + (i - group.begin), end, place};
      place += (degrees_[nodes.begin + i] = degrees[order[i]]) - shared;
    }
  });
  for (const Batch::Run& cell : cells) {
    const Slab slab = batch.slabs()[cell.slab];
    for (std::size_t edge = cell.begin, end = cell.end; edge < end; ++edge) {
      Lane& lane = lanes[slab.destinations[edge]];
      Node* slot = lane.next < lane.interleaved_end ? std::exchange(lane.next, lane.next + kLanes)
                                                    : lane.rest++;
      *slot = static_cast<Node>(slab.source_range.begin + slab.sources[edge]);
      prefetch_behind(slot);
    }
  }
}

}  // namespace pagerank::detail
