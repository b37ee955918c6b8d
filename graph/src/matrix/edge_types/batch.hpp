// A batch is the unit in which a store of tiles hands edges to the kernels.
#pragma once

#include <span>
#include <vector>

#include "graph/src/matrix/edge_types/slab.hpp"

namespace pagerank::detail {

/// A Batch holds slabs that are in memory together, in source order, indexed by tile.
class Batch {
 public:
  /// A run is one cell: the edges `begin` to `end` of slab number `slab`.
  struct Run {
    std::uint32_t slab;
    std::uint32_t begin;
    std::uint32_t end;
  };

  Batch() = default;
  explicit Batch(std::vector<Slab> slabs);

  [[nodiscard]] const std::vector<Slab>& slabs() const { return slabs_; }
  [[nodiscard]] std::uint64_t edges() const { return edges_; }
  /// No edge leads into another tile than these.
  [[nodiscard]] Range tiles() const { return tiles_; }
  /// Returns the bytes of the cells and edges of some tiles.
  [[nodiscard]] std::uint64_t bytes(Range tiles) const;
  /// Returns the tile's cells among the given slabs, in source order.
  [[nodiscard]] std::span<const Run> runs(std::uint64_t tile, Range slab_range) const;
  [[nodiscard]] std::span<const Run> runs(std::uint64_t tile) const {
    return runs(tile, {0, slabs_.size()});
  }
  [[nodiscard]] std::uint64_t edges_into(std::uint64_t tile) const;
  [[nodiscard]] bool weighted() const { return !slabs_.empty() && slabs_[0].weights != nullptr; }

 private:
  std::vector<Slab> slabs_;
  std::uint64_t edges_ = 0;

  Range tiles_;
  std::vector<std::size_t> first_run_;
  std::vector<Run> runs_;
};

}  // namespace pagerank::detail
