#include "graph/src/matrix/building/transpose.hpp"

#include <numeric>

namespace pagerank::detail {
namespace {

template <bool kWeighted, bool kCached>
void place_cell(const Slab slab, const Range cell, const InLinkRows rows) {
  constexpr std::uint64_t kAhead = 16;
  const auto first = static_cast<Node>(slab.source_range.begin);
  const std::uint16_t* const destinations = slab.destinations + cell.begin;
  scatter<8>(
      cell.size(),
      [=](std::size_t edge) {
        if (!kCached && edge + 2 * kAhead < cell.size()) {
          __builtin_prefetch(rows.next_links + destinations[edge + 2 * kAhead], 1);
          __builtin_prefetch(rows.sources + rows.next_links[destinations[edge + kAhead]], 1);
        }
        return rows.next_links[destinations[edge]]++;
      },
      [=](std::size_t edge, std::uint64_t link) {
        rows.sources[link] = first + slab.sources[cell.begin + edge];
        if constexpr (kWeighted) rows.weights[link] = slab.weights[cell.begin + edge];
      });
}

}  // namespace

void count_in_links(const Slab& slab, Range cell, std::uint32_t* degrees) {
#pragma GCC unroll 4
  for (const std::uint16_t node : std::span(slab.destinations + cell.begin, cell.size()))
    ++degrees[node];
}

void place_in_links(const Slab& slab, Range cell, const InLinkRows& rows) {
  if (slab.weights != nullptr) {
    (rows.cached ? place_cell<true, true> : place_cell<true, false>)(slab, cell, rows);
  } else {
    (rows.cached ? place_cell<false, true> : place_cell<false, false>)(slab, cell, rows);
  }
}

void TransposedTile::find_self_loops(const Batch& batch, const Partition& tiles,
                                     std::uint64_t tile) {
  constexpr std::uint64_t kAtOnce = 32;
  const Range nodes = tiles.range(tile);
  self_loops_.clear();
  for (const Batch::Run& cell : batch.runs(tile)) {
    const Slab slab = batch.slabs()[cell.slab];
    if (slab.source_range.overlap(nodes).empty()) continue;
    const std::uint64_t shift = slab.source_range.begin - nodes.begin;
    for_each_part({cell.begin, cell.end}, kAtOnce, [&](Range part) {
      // Comparing only the low 16 bits of source and destination takes few vector instructions, and
      // shows for most groups of edges that they hold no self-loop.
      std::uint16_t doubts = part.size() < kAtOnce ? 1 : 0;
      for (std::size_t i = 0; i < kAtOnce && part.size() == kAtOnce; ++i) {
        const auto source = static_cast<std::uint16_t>(slab.sources[part.begin + i] + shift);
        doubts |= source == slab.destinations[part.begin + i] ? UINT16_MAX : 0;
      }
      if (doubts == 0) return;
      for (std::uint64_t edge = part.begin; edge < part.end; ++edge) {
        if (slab.sources[edge] + shift != slab.destinations[edge]) continue;
        self_loops_.push_back(
            {slab.destinations[edge], slab.weights != nullptr ? slab.weights[edge] : 1});
      }
    });
  }
}

void TransposedTile::transpose(const Batch& batch, const Partition& tiles, std::uint64_t tile) {
  const Range nodes = tiles.range(tile);
  const std::span<std::uint32_t> degrees = degrees_.room(nodes.size());
  std::ranges::fill(degrees, 0);
  for (const Batch::Run& cell : batch.runs(tile))
    count_in_links(batch.slabs()[cell.slab], {cell.begin, cell.end}, degrees.data());
  // Each row starts one place on, so that placing its links leaves the start of the next there.
  std::uint64_t* const starts = starts_.room(nodes.size() + 1).data();
  starts[0] = 0;
  std::exclusive_scan(degrees.begin(), degrees.end(), starts + 1, std::uint64_t{0});
  const std::uint64_t edges = batch.edges_into(tile);
  const InLinkRows rows{starts + 1, sources_.room(edges + 1).data(),
                        weights_.room(batch.weighted() ? edges + 1 : 0).data(), true};
  for (const Batch::Run& cell : batch.runs(tile))
    place_in_links(batch.slabs()[cell.slab], {cell.begin, cell.end}, rows);
  find_self_loops(batch, tiles, tile);
  for (const SelfLoop& loop : self_loops_)
    take_out(loop, static_cast<Node>(nodes.begin + loop.node), batch.weighted());
}

/// Takes out all self-loops of the loop's node at once, since a row may hold very many.
void TransposedTile::take_out(const SelfLoop& loop, Node source, bool weighted) {
  if (&loop != self_loops_.data() && (&loop)[-1].node == loop.node) return;
  const std::span<Node> row(sources_of(loop.node), degrees_[loop.node]);
  const auto [first, last] = std::equal_range(row.begin(), row.end(), source);
  if (weighted) {
    const std::span<double> values(weights_of(loop.node), row.size());
    std::copy(values.begin() + (last - row.begin()), values.end(),
              values.begin() + (first - row.begin()));
  }
  std::copy(last, row.end(), first);
  degrees_[loop.node] -= static_cast<std::uint32_t>(last - first);
}

Direction direction_of(const Batch& batch, const Partition& tiles) {
  const std::size_t stride = batch.edges() / 1024 | 1;
  std::uint64_t forwards = 0;
  std::uint64_t backwards = 0;
  std::size_t edge = 0;
  for (const Slab& slab : batch.slabs()) {
    edge += slab.first_edge;
    for (const Cell& cell : slab.cells) {
      const std::uint64_t tile_begin = edge < cell.end ? tiles.begin(cell.tile) : 0;
      for (; edge < cell.end; edge += stride) {
        const std::uint64_t source = slab.source_range.begin + slab.sources[edge];
        const std::uint64_t destination = tile_begin + slab.destinations[edge];
        forwards += source < destination ? 1 : 0;
        backwards += source > destination ? 1 : 0;
      }
    }
    edge -= slab.end_edge();
  }
  if (2 * backwards > 3 * forwards) return Direction::backwards;
  return 2 * forwards > 3 * backwards ? Direction::forwards : Direction::both_ways;
}

}  // namespace pagerank::detail
