// An EdgeLayout is what a layout says about itself before it holds any edges. Each is defined in
// graph/src/layouts/.
#pragma once

#include "graph/src/matrix/building/rows.hpp"

namespace pagerank::detail {

/// An Extent tells the edges that one process is to hold, and how they are cut.
struct Extent {
  const Shape& shape;
  const Tiling& tiling;
  std::uint64_t edges;
  std::uint64_t cells;
  /// So many slabs come from a file or a message, each with a header of its own. Slabs that are
  /// built here do not count.
  std::uint64_t segments;
  bool resident;

  [[nodiscard]] std::uint64_t edge_bytes() const { return shape.weighted ? 12 : 4; }
  [[nodiscard]] std::uint64_t chunk_cells() const {
    return std::min(tiling.tiles.count(), shape.chunk_edges);
  }
};

/// LayoutMemory counts the bytes that a layout needs.
struct LayoutMemory {
  std::uint64_t kept = 0;         // These bytes are kept for as long as the graph lives.
  std::uint64_t chunk = 0;        // The largest chunk takes so many bytes.
  std::uint64_t building = 0;     // These bytes are needed in addition until the build is over.
  std::uint64_t worker = 0;       // Each thread that builds needs so many more.
  std::uint64_t io_overhead = 1;  // Each byte that is read from disk takes so many in memory.
  bool built_in_place = false;    // A thread needs no copy of its chunk.
};

struct Input;
struct Matrix;

struct EdgeLayout {
  LayoutMemory (*memory)(const Extent& extent);
  /// Gives the matrix its edges, its out-degrees and its facts, as its plan says.
  void (*build)(Matrix& matrix, const Input& input);
  /// With tiles, a sweep takes the destinations a tile at a time. Otherwise it takes whole blocks.
  bool has_tiles;
  /// In a layout by destination, each destination's edges lie together, so that a sweep fetches old
  /// ranks at random.
  bool is_by_destination;
};

extern const EdgeLayout kSlabLayout;
extern const EdgeLayout kInLinkLayout;
extern const EdgeLayout kCsrLayout;
extern const EdgeLayout kTripletLayout;

}  // namespace pagerank::detail
