// Propagation blocking (Beamer 2017): each edge's share is written to a bin in source order, and
// the bins are then added up tile by tile.
#pragma once

#include "graph/src/base/machine.hpp"
#include "graph/src/matrix/batch.hpp"
#include "solver/src/edge_kernels.hpp"

namespace pagerank::detail {

/// Whether writing and reading a bin for each edge moves less than fetching shares for each tile.
inline bool bins_pay(const Batch& batch, std::uint64_t nodes, std::size_t rank_bytes) {
  constexpr std::uint64_t kBinCost = 4;  // In ranks moved an edge; measured.
  if (nodes * rank_bytes <= 2 * caches().l2) return false;
  std::uint64_t fetched = 0;
  for (const Slab& slab : batch.slabs()) {
    std::uint64_t begin = slab.first_edge;
    for (const Cell& cell : slab.cells) {
      fetched += std::min((cell.end - begin) * kCacheLine, slab.source_range.size() * rank_bytes);
      begin = cell.end;
    }
  }
  return fetched > kBinCost * rank_bytes * batch.edges();
}

/// Sums from an earlier round have left the cache. Streaming them in beats a miss for each.
template <class Real>
void fetch_sums(std::span<const Batch::Run> cells, std::span<Real> sums) {
  constexpr std::uint64_t kSumsPerLine = kCacheLine / sizeof(Real);
  std::uint64_t edges = 0;
  for (const Batch::Run& cell : cells) edges += cell.end - cell.begin;
  if (2 * edges * kSumsPerLine < sums.size()) return;
  for (std::size_t node = 0; node < sums.size(); node += kSumsPerLine) {
    __builtin_prefetch(&sums[node], 1, 2);
  }
}

/// Adds one tile's bins to its sums. Returns the edges.
template <class Real, class BinsOf>
std::uint64_t drain_bins(const std::vector<Slab>& slabs, std::span<const Batch::Run> cells,
                         BinsOf bins_of, Real* sums) {
  const auto locate = [&](const Batch::Run& cell) {
    const Slab& slab = slabs[cell.slab];
    return std::pair(slab.destinations + cell.begin,
                     bins_of(cell.slab) + (cell.begin - slab.first_edge));
  };
  std::uint64_t scanned = 0;
  for (std::size_t i = 0; i < cells.size(); ++i) {
    const auto [destinations, bins] = locate(cells[i]);
    if (i + 1 < cells.size()) {  // The next cell is far away, where no prefetcher looks.
      const auto [next_destinations, next_bins] = locate(cells[i + 1]);
      for (std::size_t edge = 0; edge < kPrefetchEdges; edge += kEdgesPerLine) {
        __builtin_prefetch(next_destinations + edge);
        prefetch_values(next_bins + edge);
      }
    }
    add_values(destinations, cells[i].end - cells[i].begin, Bins<Real>{bins}, sums);
    scanned += cells[i].end - cells[i].begin;
  }
  return scanned;
}

}  // namespace pagerank::detail
