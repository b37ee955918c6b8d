#include "graph/src/matrix/footprint.hpp"

#include "graph/src/matrix/batch.hpp"

namespace pagerank::detail {

Footprint::Footprint(const Job& job, const Plan& plan) {
  const Shape& shape = job.shape;
  const std::uint64_t tiles = plan.tiling.tiles.count();
  const std::uint64_t edge_bytes = shape.weighted ? 12 : 4;
  const std::uint64_t chunk_cells = std::min(tiles, shape.chunk_edges);
  const std::uint64_t chunk_bytes = shape.chunk_edges * edge_bytes + chunk_cells * sizeof(Cell);
  const bool resident = plan.storage == Storage::memory;
  const std::uint64_t own_nodes = ceil_div(shape.nodes, job.processes);

  // What stays from the build to the end.
  std::uint64_t kept = job.label_bytes + tiles * 16;
  if (resident) {
    constexpr std::uint64_t kCellBytes = sizeof(Cell) + sizeof(Batch::Run);
    // Stripes from a file or a message come as one slab each: a header, a view and its copy.
    const std::uint64_t slab_bytes = job.stored || job.processes > 1 ? 170 : 0;
    const std::uint64_t cells = std::min(shape.edges, tiles * shape.chunks());
    const std::uint64_t slabs = std::min(cells, plan.tiling.stripes.count() * shape.chunks());
    kept += (shape.edges * edge_bytes + cells * kCellBytes + slabs * slab_bytes) / job.processes;
    kept += own_nodes * edge_bytes + kHugePage;  // Out-degrees, and the arena's last page.
  } else {
    kept += plan.tiling.stripes.count() * 64;
  }
  // SQLite has a page cache, and its rows pass through text and a slab.
  if (plan.storage == Storage::sqlite) kept += 4 * kMiB + 3 * chunk_bytes;

  least_io = resident ? 0 : chunk_bytes + 64 * kKiB;
  // A slab's view and index entries outweigh its bytes when stripes are narrow.
  io_overhead = chunk_cells * 64 > shape.chunk_edges ? 6 : 1;
  // Rows, a slab unless it goes to the arena, each edge's row, degrees and cursors.
  worker = (resident ? 1 : 2) * (chunk_bytes + chunk_bytes / 8) + shape.chunk_edges * 9 / 4 +
           shape.chunk_nodes * 16 + tiles * 12 + shape.worker_bytes;
  build = kept + shape.held_bytes + worker + least_io;
  // A process holds the edges that it built until it has received its own.
  if (job.processes > 1) build += shape.edges * edge_bytes / job.processes + 2 * chunk_bytes;

  const std::uint64_t window = std::min(shape.nodes, kOffsetSpan) * kRankBytes;
  const std::uint64_t tile_bytes = plan.tiling.tiles.largest() * kRankBytes;
  solve = kept + least_io * io_overhead + plan.options.threads * 3 * tile_bytes + kMiB;
  // Ranks, scales, and old and new shares; or one block, and a window of the old shares.
  solve += plan.ranks == Storage::memory ? 4 * own_nodes * kRankBytes
                                         : plan.blocks.largest() * kRankBytes + 2 * window;
  if (job.processes > 1) solve += 16 * window;
}

}  // namespace pagerank::detail
