#include "graph/src/matrix/builder.hpp"

#include <algorithm>
#include <numeric>

#include "base/src/parallel.hpp"
#include "graph/src/matrix/triplets.hpp"

namespace pagerank::detail {
namespace {

/// One thread's rows, and the facts of all that it has read.
class alignas(kCacheLine) Surveyor {
 public:
  const Rows& read(const RowSource& source, std::uint64_t chunk, const OutLinks& out_links) {
    source.read(chunk, rows_);
    out_links.degrees.write(rows_.sources.begin, rows_.degrees);
    facts_ += survey(rows_, out_weights_);
    if (rows_.weighted) out_links.weights.write(rows_.sources.begin, out_weights_);
    return rows_;
  }

  static Facts total(const std::vector<Surveyor>& surveyors) {
    Facts facts;
    for (const Surveyor& surveyor : surveyors) facts += surveyor.facts_;
    return facts;
  }

 private:
  Rows rows_;
  std::vector<double> out_weights_;
  Facts facts_;
};

}  // namespace

Facts survey(Rows& rows, std::vector<double>& out_weights) {
  rows.index_edges();
  std::uint64_t checksum = 0;
  if (!rows.weighted) {
    const Node* destination = rows.destinations.data();
#pragma GCC unroll 4
    for (const std::uint16_t row : rows.row_of_edge) {
      checksum += hash_edge(rows.sources.begin + row, *destination++);
    }
    return {rows.edges, static_cast<std::uint64_t>(std::ranges::count(rows.degrees, 0U)), checksum};
  }
  out_weights.clear();
  rows.for_each([&](Node source, Range row) {
    const Triplet triplet = triplet_of(rows, source, row);
    checksum += checksum_of(triplet);
    out_weights.push_back(
        static_cast<double>(std::accumulate(triplet.weights.begin(), triplet.weights.end(), 0.0L)));
  });
  return {rows.edges, static_cast<std::uint64_t>(std::ranges::count(out_weights, 0.0)), checksum};
}

void SlabBuilder::count_edges(const Rows& rows) {
  const Partition tiles = tiles_;
  const auto destinations = rows.destinations.span().first(rows.edges);
  cursors_.resize(tiles.count());  // Here, so that they lie in their own thread's heap.
  used_tiles_.clear();
  if (cursors_.size() <= 8 * rows.edges) {
#pragma GCC unroll 4
    for (const Node destination : destinations) ++cursors_[tiles.part_of(destination)].next_edge;
    for (std::uint32_t tile = 0; tile < cursors_.size(); ++tile) {
      if (cursors_[tile].next_edge != 0) used_tiles_.push_back(tile);
    }
    return;
  }
  for (const Node destination : destinations) {
    const std::uint32_t tile = tiles.part_of(destination);
    if (cursors_[tile].next_edge++ == 0) used_tiles_.push_back(tile);
  }
  std::sort(used_tiles_.begin(), used_tiles_.end());
}

template <bool kWeighted>
void SlabBuilder::place_edges(const Rows& rows, const Slab& slab) {
  const Partition tiles = tiles_;
  Cursor* cursors = cursors_.data();
  const Node* destinations = rows.destinations.data();
  auto* source_offsets = const_cast<std::uint16_t*>(slab.sources);
  auto* destination_offsets = const_cast<std::uint16_t*>(slab.destinations);
  const std::uint16_t* row_of_edge = rows.row_of_edge.data();
  const std::size_t edges = rows.edges;
#pragma GCC unroll 4
  for (std::size_t edge = 0; edge < edges; ++edge) {
    const Node destination = destinations[edge];
    Cursor& cursor = cursors[tiles.part_of(destination)];
    const std::uint32_t place = cursor.next_edge++;
    source_offsets[place] = row_of_edge[edge];
    destination_offsets[place] = static_cast<std::uint16_t>(destination - cursor.tile_begin);
    prefetch_behind(source_offsets + place);
    prefetch_behind(destination_offsets + place);
    if constexpr (kWeighted) {
      const_cast<double*>(slab.weights)[place] = rows.weights[edge];
      prefetch_behind(slab.weights + place);
    }
  }
}

Slab SlabBuilder::lay_out(const Rows& rows, const Allocate& allocate) {
  count_edges(rows);
  std::byte* bytes =
      allocate(Slab::bytes_for(used_tiles_.size(), rows.edges, rows.weighted)).data();
  const Slab slab = Slab::over(bytes, rows.sources, used_tiles_.size(), rows.edges, rows.weighted);
  auto* cell = reinterpret_cast<Cell*>(bytes);
  std::uint32_t edge = 0;
  for (const std::uint32_t tile : used_tiles_) {
    const std::uint32_t count = cursors_[tile].next_edge;
    cursors_[tile] = {edge, static_cast<Node>(tiles_.begin(tile))};
    edge += count;
    *cell++ = {tile, edge};
  }
  if (rows.weighted) {
    place_edges<true>(rows, slab);
  } else {
    place_edges<false>(rows, slab);
  }
  for (const std::uint32_t tile : used_tiles_) cursors_[tile].next_edge = 0;
  return slab;
}

Facts survey_chunks(const RowSource& source, Range chunks, const Plan& plan,
                    const OutLinks& out_links, const UseRows& use) {
  std::vector<Surveyor> surveyors(plan.build_threads);
  parallel_for(chunks.size(), plan.build_threads, [&](std::size_t item, int worker) {
    const std::uint64_t chunk = chunks.begin + item;
    use(chunk, surveyors[worker].read(source, chunk, out_links), worker);
    if (worker == 0) plan.report("building", item, chunks.size());
  });
  return Surveyor::total(surveyors);
}

Facts build_resident(const RowSource& source, Range chunks, const Plan& plan,
                     const OutLinks& out_links, Arena& arena, std::vector<Slab>& slabs) {
  std::vector<SlabBuilder> builders(plan.build_threads, SlabBuilder(plan.tiling));
  slabs.resize(chunks.size());
  return survey_chunks(source, chunks, plan, out_links, [&](auto chunk, auto& rows, int worker) {
    slabs[chunk - chunks.begin] =
        builders[worker].lay_out(rows, [&](std::size_t bytes) { return arena.take(bytes); });
  });
}

Facts build_streaming(const RowSource& source, Range chunks, const Plan& plan,
                      const OutLinks& out_links, const char* phase,
                      const std::function<void(const Slab&)>& consume) {
  std::vector<Surveyor> surveyors(plan.build_threads);
  std::vector<SlabBuilder> builders(surveyors.size(), SlabBuilder(plan.tiling));
  std::vector<Buffer<std::byte>> buffers(surveyors.size());
  std::vector<Slab> slabs(surveyors.size());
  for_each_part(chunks, surveyors.size(), [&](Range wave) {
    parallel_for(wave.size(), plan.build_threads, [&](std::size_t item, int) {
      slabs[item] =
          builders[item].lay_out(surveyors[item].read(source, wave.begin + item, out_links),
                                 [&](std::size_t size) { return buffers[item].room(size); });
    });
    for (std::size_t item = 0; item < wave.size(); ++item) consume(slabs[item]);
    plan.report(phase, wave.end - chunks.begin, chunks.size());
  });
  return Surveyor::total(surveyors);
}

}  // namespace pagerank::detail
