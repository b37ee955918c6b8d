#include "graph/src/matrix/planning/footprint.hpp"

namespace pagerank::detail {

namespace {

/// The verifier sends each share with its source, in so many bytes. A solve's shares take no more,
/// in all three of their precisions together.
constexpr std::uint64_t kTravellingBytes = 16;

/// Bounds the bytes of the exchange's lists before they are made, when each edge may need a share
/// of its own.
std::uint64_t most_list_bytes(const Job& job, const Portion& own) {
  return std::min(own.edges, job.shape.nodes - own.nodes) * sizeof(std::uint16_t) +
         job.shape.chunks() * (sizeof(Exchange::Piece) + 128);
}

/// One buffer is packed, one is being filled, and one is swept.
constexpr std::uint64_t kRoundBytesAGhost = 3 * kTravellingBytes;

/// Returns the buffers of the smallest rounds, which are rounded up to whole chunks.
std::uint64_t least_buffer_bytes(const Job& job) {
  return std::min(job.shape.nodes, kOffsetSpan + job.shape.chunk_nodes) * kRoundBytesAGhost;
}

Portion portion_of(const Job& job) {
  return job.portion.value_or(
      Portion{ceil_div(job.shape.nodes, job.processes), ceil_div(job.shape.edges, job.processes)});
}

Extent extent_of(const Job& job, const Plan& plan) {
  const Shape& shape = job.shape;
  const Portion own = portion_of(job);
  const auto part_of = [&](std::uint64_t count) {
    return ceil_div(count * own.nodes, shape.nodes);
  };
  const std::uint64_t cells =
      std::min(own.edges, part_of(plan.tiling.tiles.count()) * shape.chunks());
  // A stripe file has a segment for each stripe and chunk, and messages one for each chunk.
  const bool by_stripe = job.processes == 1 || job.shares_file(plan);
  const std::uint64_t segments =
      std::min(cells, (by_stripe ? part_of(plan.tiling.stripes.count()) : 1) * shape.chunks());
  return {shape,
          plan.tiling,
          own.edges,
          cells,
          job.stored || job.processes > 1 ? segments : 0,
          plan.storage == Storage::memory};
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
  constexpr std::uint64_t kBytesATile = 16;  // A tile has its totals and its place in a batch.
  // A thread has a cursor for each tile, and the tile's place in a list.
  constexpr std::uint64_t kWorkerBytesATile = 12;
  // A row has its degree, its start and its total weight.
  constexpr std::uint64_t kWorkerBytesARow = 16;
  constexpr std::uint64_t kBytesASegmentPlace = 48;
  const Shape& shape = job.shape;
  const Extent extent = extent_of(job, plan);
  const LayoutMemory layout = plan.layout->memory(extent);
  const Portion own = portion_of(job);
  const std::uint64_t tiles = plan.tiling.tiles.count();
  const bool in_team = job.processes > 1;

  std::uint64_t kept = layout.kept + job.kept_bytes + tiles * kBytesATile;
  if (extent.resident || in_team)
    // These are the out-degrees and the last page.
    kept += own.nodes * extent.edge_bytes() + kHugePage;
  if (in_team && !extent.resident) kept += extent.segments * kBytesASegmentPlace;
  // SQLite has a page cache, and its rows pass through text and a slab.
  if (plan.storage == Storage::sqlite) kept += 4 * kMiB + 3 * layout.chunk;

  least_io = extent.resident ? 0 : layout.chunk + 64 * kKiB;
  io_overhead = layout.io_overhead;
  // A thread holds the rows, perhaps a copy of their slab, and each edge's row. Buffers grow by an
  // eighth.
  const std::uint64_t copies = layout.built_in_place && !in_team ? 1 : 2;
  worker = (copies * layout.chunk + shape.chunk_edges * sizeof(std::uint16_t)) * 9 / 8 +
           shape.chunk_nodes * kWorkerBytesARow + tiles * kWorkerBytesATile + shape.worker_bytes +
           layout.worker;
  build = kept + shape.held_bytes + worker + least_io + layout.building;

  thread = plan.ranks == Storage::memory ? 0 : 3 * kFinishedAtOnce * kRankBytes;
  // A solve holds ranks, scales, and old and new shares; or one block, and a window of the old
  // shares.
  const std::uint64_t window = std::min(shape.nodes, kOffsetSpan) * kRankBytes;
  const std::uint64_t vectors = plan.ranks == Storage::memory
                                    ? 4 * own.nodes * kRankBytes
                                    : plan.blocks.largest() * kRankBytes + 2 * window;
  solve = kept + least_io * io_overhead + thread + vectors + kMiB;
  if (in_team) add_team(job, plan, kept, layout.chunk);
}

void Footprint::add_team(const Job& job, const Plan& plan, std::uint64_t kept,
                         std::uint64_t chunk_bytes) {
  const Shape& shape = job.shape;
  const Portion own = portion_of(job);
  const std::uint64_t edge_bytes = extent_of(job, plan).edge_bytes();
  const std::uint64_t reading = kept + least_io * io_overhead;
  if (job.shares_file(plan)) {
    build = reading;
  } else {
    // A process holds the degrees of the sources that it builds. The edges travel first, and then
    // the degrees.
    const std::uint64_t degrees = (shape.nodes / job.processes + shape.chunk_nodes) * edge_bytes;
    const std::uint64_t message =
        std::min(chunk_bytes, std::max(own.edges, shape.edges / job.processes) * edge_bytes);
    build = std::max(build + 2 * message, kept + shape.held_bytes + degrees) + degrees;
  }
  if (!own.exchange_bytes) {  // Later it holds the lists that it asks with and is asked with.
    const std::uint64_t held = job.shares_file(plan) ? 0 : shape.held_bytes;
    build = std::max(build, reading + held + 2 * most_list_bytes(job, own));
  }
  const std::uint64_t renumbering_tables = 5 * shape.chunk_nodes;
  thread += renumbering_tables;
  solve += renumbering_tables +
           own.exchange_bytes.value_or(most_list_bytes(job, own) + least_buffer_bytes(job));
}

}  // namespace pagerank::detail
