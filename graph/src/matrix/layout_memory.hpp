// What each layout of the edges tells the planner of the memory that it needs.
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

/// In bytes.
struct LayoutMemory {
  std::uint64_t kept = 0;         // From the build to the end.
  std::uint64_t chunk = 0;        // The largest chunk in this layout.
  std::uint64_t building = 0;     // Besides, until the build is over.
  std::uint64_t worker = 0;       // Besides, for each thread that builds.
  std::uint64_t io_overhead = 1;  // Resident bytes for each byte that is read from disk.
  bool built_in_place = false;    // A thread needs no copy of its chunk.
};

LayoutMemory memory_of_tiles(const Extent& extent);
LayoutMemory memory_of_triplets(const Extent& extent);
LayoutMemory memory_of_csr(const Extent& extent);

}  // namespace pagerank::detail
