// What a layout says about itself before it holds any edges. Each is defined in graph/src/layouts/.
#pragma once

#include "graph/src/matrix/building/rows.hpp"

namespace pagerank::detail {

/// The edges that one process is to hold, and how they are cut.
struct Extent {
  const Shape& shape;
  const Tiling& tiling;
  std::uint64_t edges;
  std::uint64_t cells;
  /// Slabs that come from a file or a message, each with a header of its own. 0 for built ones.
  std::uint64_t segments;
  bool resident;

  [[nodiscard]] std::uint64_t edge_bytes() const { return shape.weighted ? 12 : 4; }
  [[nodiscard]] std::uint64_t chunk_cells() const {
    return std::min(tiling.tiles.count(), shape.chunk_edges);
  }
};

/// The bytes that a layout needs.
struct LayoutMemory {
  std::uint64_t kept = 0;         // It keeps these for as long as the graph lives.
  std::uint64_t chunk = 0;        // The largest chunk takes these in this layout.
  std::uint64_t building = 0;     // It needs these in addition until the build is over.
  std::uint64_t worker = 0;       // Each thread that builds needs these in addition.
  std::uint64_t io_overhead = 1;  // Each byte that is read from disk takes so many in memory.
  bool built_in_place = false;    // A thread needs no copy of its chunk.
};

struct Input;
struct Matrix;

struct EdgeLayout {
  LayoutMemory (*memory)(const Extent& extent);
  /// Gives the matrix its edges, its out-degrees and its facts, as its plan says.
  void (*build)(Matrix& matrix, const Input& input);
  /// This says whether a sweep takes the destinations a tile at a time. Otherwise it takes whole
  /// blocks.
  bool has_tiles;
  /// This says whether each destination's edges lie together, so that a sweep fetches old ranks at
  /// random.
  bool is_by_destination;
};

extern const EdgeLayout kSlabLayout;
extern const EdgeLayout kInLinkLayout;
extern const EdgeLayout kCsrLayout;
extern const EdgeLayout kTripletLayout;

}  // namespace pagerank::detail
