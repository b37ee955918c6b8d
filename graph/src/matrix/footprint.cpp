#include "graph/src/matrix/footprint.hpp"

#include "graph/src/matrix/batch.hpp"
#include "graph/src/matrix/csr.hpp"
#include "graph/src/matrix/triplet_list.hpp"

namespace pagerank::detail {

Footprint::Footprint(const Job& job, const Plan& plan) {
  const Shape& shape = job.shape;
  const std::uint64_t tiles = plan.tiling.tiles.count();
  const std::uint64_t edge_bytes = shape.weighted ? 12 : 4;
  const std::uint64_t chunk_cells = std::min(tiles, shape.chunk_edges);
  const std::uint64_t stripes = plan.tiling.stripes.count();
  const std::uint64_t chunk_triplets = std::min(shape.chunk_edges, stripes * shape.chunk_nodes);
  const std::uint64_t chunk_bytes = shape.chunk_edges * edge_bytes + chunk_cells * sizeof(Cell) +
                                    (plan.packing == Packing::triplets ? chunk_triplets * 8 : 0);
  const bool resident = plan.storage == Storage::memory;
  const std::uint64_t own_nodes = ceil_div(shape.nodes, job.processes);

  // What stays from the build to the end.
  std::uint64_t kept = job.label_bytes + tiles * 16;
  if (resident) kept += own_nodes * edge_bytes + kHugePage;  // Out-degrees, and the last page.
  if (plan.packing == Packing::triplets) {
    kept += std::min(shape.edges, stripes * shape.chunks()) * 72;  // An index, as it grows.
    const std::uint64_t triplets = std::min(shape.edges, stripes * shape.nodes);
    if (resident) kept += TripletList::bytes_for(triplets, shape.edges, shape.weighted);
  } else if (plan.packing == Packing::csr) {
    kept += Csr::bytes_for(shape.nodes, shape.edges, shape.weighted) + shape.nodes / 4;
  } else if (resident) {
    constexpr std::uint64_t kCellBytes = sizeof(Cell) + sizeof(Batch::Run);
    // Stripes from a file or a message come as one slab each: a header, a view and its copy.
    const std::uint64_t slab_bytes = job.stored || job.processes > 1 ? 170 : 0;
    const std::uint64_t cells = std::min(shape.edges, tiles * shape.chunks());
    const std::uint64_t slabs = std::min(cells, stripes * shape.chunks());
    kept += (shape.edges * edge_bytes + cells * kCellBytes + slabs * slab_bytes) / job.processes;
  } else {
    kept += stripes * 64;
  }
  // SQLite has a page cache, and its rows pass through text and a slab.
  if (plan.storage == Storage::sqlite) kept += 4 * kMiB + 3 * chunk_bytes;

  least_io = resident ? 0 : chunk_bytes + 64 * kKiB;
  // A slab's view and index entries outweigh its bytes when stripes are narrow.
  io_overhead = plan.packing == Packing::tiles && chunk_cells * 64 > shape.chunk_edges ? 6 : 1;
  // Rows, a slab unless it goes to the arena, each edge's row, degrees and cursors.
  const bool builds_in_place = resident && plan.packing != Packing::csr;
  worker = (builds_in_place ? 1 : 2) * (chunk_bytes + chunk_bytes / 8) + shape.chunk_edges * 9 / 4 +
           shape.chunk_nodes * 16 + tiles * 12 + shape.worker_bytes;
  if (plan.packing == Packing::triplets) worker += stripes * 96;
  build = kept + shape.held_bytes + worker + least_io;
  if (plan.packing == Packing::csr) build += shape.nodes * sizeof(std::uint64_t);  // Cursors.
  // A process holds the edges that it built until it has received its own.
  if (job.processes > 1) build += shape.edges * edge_bytes / job.processes + 2 * chunk_bytes;

  const std::uint64_t window = std::min(shape.nodes, kOffsetSpan) * kRankBytes;
  thread = plan.ranks == Storage::memory ? 0 : 3 * kFinishedAtOnce * kRankBytes;
  solve = kept + least_io * io_overhead + thread + kMiB;
  // Ranks, scales, and old and new shares; or one block, and a window of the old shares.
  solve += plan.ranks == Storage::memory ? 4 * own_nodes * kRankBytes
                                         : plan.blocks.largest() * kRankBytes + 2 * window;
  if (job.processes > 1) solve += 16 * window;
}

}  // namespace pagerank::detail
