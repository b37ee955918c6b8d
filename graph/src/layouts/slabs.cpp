// Slabs are the tuned kernels' layout. They hold each chunk's edges, sorted by tile. They serve in
// every kind of store.
#include "base/src/machine.hpp"
#include "graph/src/matrix/matrix.hpp"
#include "graph/src/store/memory_store.hpp"
#include "graph/src/store/sqlite_store.hpp"
#include "graph/src/store/stripe_file.hpp"

namespace pagerank::detail {
namespace {

LayoutMemory memory_of_slabs(const Extent& extent) {
  // A segment has a header, a view and the view's copy.
  constexpr std::uint64_t kResidentBytesASegment = 170;
  constexpr std::uint64_t kIndexBytesAStripe = 64;
  const Shape& shape = extent.shape;
  const bool has_tiny_cells = extent.chunk_cells() * 64 > shape.chunk_edges;
  return {.kept = extent.resident ? extent.edges * extent.edge_bytes() +
                                        extent.cells * (sizeof(Cell) + sizeof(Batch::Run)) +
                                        extent.segments * kResidentBytesASegment
                                  : extent.tiling.stripes.count() * kIndexBytesAStripe,
          .chunk = shape.chunk_edges * extent.edge_bytes() + extent.chunk_cells() * sizeof(Cell),
          // With tiny cells, a slab's view and index entries outweigh its bytes.
          .io_overhead = has_tiny_cells ? 6U : 1U,
          .built_in_place = extent.resident};
}

void build_in_memory(Matrix& matrix, const RowSource& source) {
  const Shape& shape = source.shape();
  matrix.out_links = OutLinks({0, shape.nodes}, shape.weighted, false, {});
  const std::uint64_t expected = Slab::bytes_for(0, shape.edges, shape.weighted);
  const auto arena = std::make_shared<Arena>(std::min(expected + expected / 4, 256 * kMiB));
  std::vector<Slab> slabs(shape.chunks());
  matrix.facts = build_slabs(
      source, {0, shape.chunks()}, matrix.plan, matrix.out_links,
      [&](std::size_t bytes, int) { return arena->take(bytes); },
      [&](std::uint64_t chunk, const Slab& slab) { slabs[chunk] = slab; });
  matrix.edges = std::make_shared<MemoryStore>(std::move(slabs), matrix.plan.tiling, arena);
}

template <class T>
Column<T> in_memory(const Column<T>& column) {
  Column<T> copy(column.range());
  if (!column.range().empty()) column.copy(column.range(), copy.at(column.range().begin));
  return copy;
}

/// The file's slabs serve as they are wherever its tiles are the plan's.
void load_into_memory(Matrix& matrix, const Stored& stored) {
  matrix.facts = stored.facts;
  matrix.out_links = stored.out_links;
  matrix.out_links.degrees = in_memory(stored.out_links.degrees);
  matrix.out_links.weights = in_memory(stored.out_links.weights);
  HeldSlabs loaded = load_stripes(stored, {0, stored.tiling.stripes.count()}, matrix.plan);
  matrix.edges =
      std::make_shared<MemoryStore>(std::move(loaded.slabs), matrix.plan.tiling, loaded.memory);
}

void build_slab_layout(Matrix& matrix, const Input& input) {
  const Plan& plan = matrix.plan;
  const bool same_tiles = input.stored && input.stored->tiling.tiles == plan.tiling.tiles;
  if (input.job().keeps_store(plan)) {
    matrix.adopt(*input.stored);
  } else if (same_tiles && input.stored->kind == Storage::file && plan.storage == Storage::memory) {
    load_into_memory(matrix, *input.stored);
  } else if (plan.storage == Storage::memory) {
    build_in_memory(matrix, *input.rows);
  } else if (plan.storage == Storage::file) {
    const auto file = File::scratch(plan.options.work_dir);
    write_stripe_file(*input.rows, {}, plan, *file);
    matrix.adopt(open_stripe_file(file));
  } else {
    matrix.adopt(build_scratch_database(*input.rows, plan));
  }
}

}  // namespace

void Store::walk(Range stripes, EdgeReader& reader) const {
  if (!reader.scanner) reader.scanner = scanner(reader.plan);
  const Tiling& tiling = reader.plan.tiling;
  // A panel is so many sources that a number for each stays in the L3 cache while all tiles pass.
  const std::uint64_t panel_nodes = caches().l3 / 4 / sizeof(double) + 1;
  reader.scanner->scan(stripes, [&](const Batch& batch, bool) {
    const std::vector<Slab>& slabs = batch.slabs();
    for (Range panel; panel.end < slabs.size();) {
      panel.begin = panel.end;
      const std::uint64_t first = slabs[panel.begin].source_range.begin;
      const std::uint64_t end = std::min(reader.cover(first).end, first + panel_nodes);
      while (panel.end < slabs.size() && slabs[panel.end].source_range.begin < end) ++panel.end;
      reader.take(tiling.tiles_of(stripes).overlap(batch.tiles()), [&](auto tile, auto visit) {
        for (const Batch::Run& run : batch.runs(tile, panel)) {
          const Cell cell{static_cast<std::uint32_t>(tile), run.end};
          Slab part = slabs[run.slab];
          part.cells = {&cell, 1};
          part.first_edge = run.begin;
          for_each_edge(part, tiling, visit);
        }
      });
    }
  });
}

const EdgeLayout kSlabLayout{.memory = memory_of_slabs,
                             .build = build_slab_layout,
                             .has_tiles = true,
                             .is_by_destination = false};

}  // namespace pagerank::detail
