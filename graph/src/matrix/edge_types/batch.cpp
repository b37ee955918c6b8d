#include "graph/src/matrix/edge_types/batch.hpp"

#include <algorithm>
#include <numeric>

namespace pagerank::detail {

Batch::Batch(std::vector<Slab> slabs) : slabs_(std::move(slabs)) {
  std::erase_if(slabs_, [](const Slab& slab) { return slab.cells.empty(); });
  if (slabs_.empty()) return;
  std::stable_sort(slabs_.begin(), slabs_.end(), [](const Slab& a, const Slab& b) {
    return a.source_range.begin < b.source_range.begin;
  });
  tiles_ = {UINT64_MAX, 0};
  for (const Slab& slab : slabs_) {
    tiles_.begin = std::min<std::uint64_t>(tiles_.begin, slab.cells.front().tile);
    tiles_.end = std::max<std::uint64_t>(tiles_.end, slab.cells.back().tile + std::uint64_t{1});
    edges_ += slab.edges();
  }

  // A counting sort. Counting two places ahead leaves each tile's start in its own place.
  first_run_.assign(tiles_.size() + 2, 0);
  for (const Slab& slab : slabs_) {
    for (const Cell& cell : slab.cells) ++first_run_[cell.tile - tiles_.begin + 2];
  }
  std::partial_sum(first_run_.begin(), first_run_.end(), first_run_.begin());
  runs_.resize(first_run_.back());
  for (std::uint32_t index = 0; index < slabs_.size(); ++index) {
    std::uint32_t begin = slabs_[index].first_edge;
    for (const Cell& cell : slabs_[index].cells) {
      runs_[first_run_[cell.tile - tiles_.begin + 1]++] = {index, begin, cell.end};
      begin = cell.end;
    }
  }
}

std::uint64_t Batch::bytes(Range tiles) const {
  tiles = tiles.overlap(tiles_);
  if (tiles.empty()) return 0;
  const Range cells{first_run_[tiles.begin - tiles_.begin], first_run_[tiles.end - tiles_.begin]};
  std::uint64_t edges = edges_;
  if (cells.size() != runs_.size()) {
    edges = 0;
    for (auto cell = cells.begin; cell < cells.end; ++cell)
      edges += runs_[cell].end - runs_[cell].begin;
  }
  return Slab::bytes_for(cells.size(), edges, weighted());
}

std::uint64_t Batch::edges_into(std::uint64_t tile) const {
  std::uint64_t edges = 0;
  for (const Run& cell : runs(tile)) edges += cell.end - cell.begin;
  return edges;
}

std::span<const Batch::Run> Batch::runs(std::uint64_t tile, Range slab_range) const {
  if (!tiles_.contains(tile)) return {};
  const Run* first = runs_.data() + first_run_[tile - tiles_.begin];
  const Run* last = runs_.data() + first_run_[tile - tiles_.begin + 1];
  if (slab_range.size() == slabs_.size()) return {first, last};
  const auto before = [](const Run& run, std::uint64_t slab) { return run.slab < slab; };
  return {std::lower_bound(first, last, slab_range.begin, before),
          std::lower_bound(first, last, slab_range.end, before)};
}

}  // namespace pagerank::detail
