#include "graph/src/matrix/footprint.hpp"

#include "graph/src/matrix/batch.hpp"
#include "graph/src/matrix/csr.hpp"
#include "graph/src/matrix/triplet_list.hpp"

namespace pagerank::detail {

namespace {

/// The verifier's, with its source. A solve's take no more, in all three of their precisions.
constexpr std::uint64_t kTravellingBytes = 16;

/// Before the lists are made: each edge may need a share of its own.
std::uint64_t most_list_bytes(const Job& job, const Portion& own) {
  return std::min(own.edges, job.shape.nodes - own.nodes) * sizeof(std::uint16_t) +
         job.shape.chunks() * (sizeof(Exchange::Piece) + 128);
}

/// One buffer is packed, one is being filled, and one is swept.
constexpr std::uint64_t kRoundBytesAGhost = 3 * kTravellingBytes;

/// For the smallest rounds, which are rounded up to whole chunks.
std::uint64_t least_buffer_bytes(const Job& job) {
  return std::min(job.shape.nodes, kOffsetSpan + job.shape.chunk_nodes) * kRoundBytesAGhost;
}

}  // namespace

std::uint64_t ghosts_a_round(const Job& job, std::uint64_t spare_bytes) {
  // Each round fetches all sums into the cache again. Larger ones than this measured no faster.
  const std::uint64_t wanted = std::max(8 * kOffsetSpan, job.shape.nodes / job.processes / 16);
  return std::clamp(spare_bytes / 4 / kRoundBytesAGhost, kOffsetSpan, wanted);
}

std::uint64_t bytes_of_exchange(const Exchange& exchange) {
  std::uint64_t bytes = (exchange.most_packed + 2 * exchange.most_ghosts) * kTravellingBytes;
  for (const Message& list : exchange.lists) bytes += list.capacity();
  for (const Exchange::Round& round : exchange.rounds) {
    bytes +=
        round.pieces.capacity() * sizeof(Exchange::Piece) + 2 * round.sent.size() * sizeof(Range);
  }
  return bytes;
}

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
  const bool in_team = job.processes > 1;
  const Portion own = job.portion.value_or(
      Portion{ceil_div(shape.nodes, job.processes), ceil_div(shape.edges, job.processes)});
  const auto part_of = [&](std::uint64_t count) {
    return ceil_div(count * own.nodes, shape.nodes);
  };
  const std::uint64_t cells = std::min(own.edges, part_of(tiles) * shape.chunks());
  // From a stripe file there is one for each stripe and chunk, and from messages for each chunk.
  const bool by_stripe = !in_team || job.shares_file(plan);
  const std::uint64_t segments =
      std::min(cells, (by_stripe ? part_of(stripes) : 1) * shape.chunks());

  // What stays from the build to the end.
  std::uint64_t kept = job.label_bytes + tiles * 16;
  if (resident || in_team)
    kept += own.nodes * edge_bytes + kHugePage;  // Out-degrees, and the last page.
  if (plan.packing == Packing::triplets) {
    kept += std::min(shape.edges, stripes * shape.chunks()) * 72;  // An index, as it grows.
    const std::uint64_t triplets = std::min(shape.edges, stripes * shape.nodes);
    if (resident) kept += TripletList::bytes_for(triplets, shape.edges, shape.weighted);
  } else if (plan.packing == Packing::csr) {
    kept += Csr::bytes_for(shape.nodes, shape.edges, shape.weighted) + shape.nodes / 4;
  } else if (resident) {
    constexpr std::uint64_t kCellBytes = sizeof(Cell) + sizeof(Batch::Run);
    // Stripes from a file or a message come as one slab each: a header, a view and its copy.
    const std::uint64_t slab_bytes = job.stored || in_team ? 170 : 0;
    kept += own.edges * edge_bytes + cells * kCellBytes + segments * slab_bytes;
  } else {
    kept += stripes * 64 + (in_team ? segments * 48 : 0);  // With the places of the segments.
  }
  // SQLite has a page cache, and its rows pass through text and a slab.
  if (plan.storage == Storage::sqlite) kept += 4 * kMiB + 3 * chunk_bytes;

  least_io = resident ? 0 : chunk_bytes + 64 * kKiB;
  // A slab's view and index entries outweigh its bytes when stripes are narrow.
  io_overhead = plan.packing == Packing::tiles && chunk_cells * 64 > shape.chunk_edges ? 6 : 1;
  // Rows, a slab unless it goes to the arena, each edge's row, degrees and cursors.
  const bool builds_in_place = resident && plan.packing != Packing::csr && !in_team;
  worker = (builds_in_place ? 1 : 2) * (chunk_bytes + chunk_bytes / 8) + shape.chunk_edges * 9 / 4 +
           shape.chunk_nodes * 16 + tiles * 12 + shape.worker_bytes;
  if (plan.packing == Packing::triplets) worker += stripes * 96;
  build = kept + shape.held_bytes + worker + least_io;
  if (plan.packing == Packing::csr) build += shape.nodes * sizeof(std::uint64_t);  // Cursors.
  if (job.shares_file(plan)) {
    build = kept + least_io * io_overhead;
  } else if (in_team) {
    // It holds the degrees of the sources that it builds. Edges travel first, and then those.
    const std::uint64_t degrees = (shape.nodes / job.processes + shape.chunk_nodes) * edge_bytes;
    const std::uint64_t message =
        std::min(chunk_bytes, std::max(own.edges, shape.edges / job.processes) * edge_bytes);
    build = std::max(build + 2 * message, kept + shape.held_bytes + degrees) + degrees;
  }
  if (in_team && !own.exchange_bytes) {  // Later, the lists that it asks with and is asked with.
    const std::uint64_t held = job.shares_file(plan) ? 0 : shape.held_bytes;
    build = std::max(build, kept + held + least_io * io_overhead + 2 * most_list_bytes(job, own));
  }

  const std::uint64_t window = std::min(shape.nodes, kOffsetSpan) * kRankBytes;
  thread = plan.ranks == Storage::memory ? 0 : 3 * kFinishedAtOnce * kRankBytes;
  if (in_team) thread += 5 * shape.chunk_nodes;  // Tables to renumber sources with.
  solve = kept + least_io * io_overhead + thread + kMiB;
  // Ranks, scales, and old and new shares; or one block, and a window of the old shares.
  solve += plan.ranks == Storage::memory ? 4 * own.nodes * kRankBytes
                                         : plan.blocks.largest() * kRankBytes + 2 * window;
  if (in_team) {
    solve += own.exchange_bytes.value_or(most_list_bytes(job, own) + least_buffer_bytes(job));
  }
}

}  // namespace pagerank::detail
