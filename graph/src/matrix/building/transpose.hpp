// The one transposition leads from edges in the order of their sources to a row of in-links for
// each destination. It is a counting sort, so each row keeps its sources in ascending order. Slabs
// have sorted the edges by tile already, which gives each thread destinations of its own.
#pragma once

#include <vector>

#include "base/src/buffer.hpp"
#include "graph/src/matrix/edge_types/batch.hpp"
#include "graph/src/matrix/edge_types/in_links.hpp"

namespace pagerank::detail {

/// Adds the in-degrees that the edges of one cell give to the nodes of its tile.
void count_in_links(const Slab& slab, Range cell, std::uint32_t* degrees);

/// The in-links of a tile's nodes are placed into these arrays.
struct InLinkRows {
  std::uint64_t* next_links;  // Each node's next link goes here. Placing a link moves it on.
  Node* sources;
  double* weights;
  bool cached;  // If it is set, the rows are likely to be in the cache and are not prefetched.
};

void place_in_links(const Slab& slab, Range cell, const InLinkRows& rows);

/// Transposes one tile at a time, from slabs that are all in memory. Nodes count from the start of
/// the tile.
class alignas(kCacheLine) TransposedTile {
 public:
  struct SelfLoop {
    std::uint16_t node;
    double weight;
  };

  void transpose(const Batch& batch, const Partition& tiles, std::uint64_t tile);

  /// The self-loops are in ascending order. The degrees and the rows leave them out.
  [[nodiscard]] const std::vector<SelfLoop>& self_loops() const { return self_loops_; }
  [[nodiscard]] const std::uint32_t* degrees() const { return degrees_.data(); }
  [[nodiscard]] Node* sources_of(std::size_t node) const { return sources_.data() + starts_[node]; }
  /// Only a weighted graph has weights.
  [[nodiscard]] double* weights_of(std::size_t node) const {
    return weights_.data() + starts_[node];
  }
  /// Returns the sources of these nodes row after row, with a stale entry wherever a self-loop was
  /// taken out.
  [[nodiscard]] std::span<Node> sources(Range nodes) const {
    return {sources_of(nodes.begin), sources_of(nodes.end)};
  }

 private:
  void find_self_loops(const Batch& batch, const Partition& tiles, std::uint64_t tile);
  void take_out(const SelfLoop& loop, Node source, bool weighted);

  Buffer<std::uint32_t> degrees_;
  Buffer<std::uint64_t> starts_;  // These are the start of each row, and the end of the last.
  Buffer<Node> sources_;
  Buffer<double> weights_;
  std::vector<SelfLoop> self_loops_;
};

/// Judges by a sample where most links lead.
Direction direction_of(const Batch& batch, const Partition& tiles);

}  // namespace pagerank::detail
