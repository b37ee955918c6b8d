#include "graph/src/matrix/building/builder.hpp"

#include <algorithm>
#include <atomic>

#include "base/src/compensated_sum.hpp"
#include "base/src/machine.hpp"
#include "base/src/parallel.hpp"
#include "base/src/wide_vectors.hpp"

namespace pagerank::detail {
namespace {

/// Returns the checksum of the rows, and calls `also(destination)` for each edge on the way.
template <bool kWeighted, class Also>
std::uint64_t hash_edges(const Rows& rows, Also also) {
  return with_wide_vectors(
      [also, first = rows.sources.begin, edges = rows.edges, row_of_edge = rows.row_of_edge.data(),
       destinations = rows.destinations.data(), weights = rows.weights.data()] {
        std::uint64_t checksum = 0;
#pragma GCC unroll 4
        for (std::size_t edge = 0; edge < edges; ++edge) {
          const std::uint64_t source = first + row_of_edge[edge];
          const Node destination = destinations[edge];
          checksum += kWeighted ? hash_edge(source, destination, weights[edge])
                                : hash_edge(source, destination);
          also(destination);
        }
        return checksum;
      });
}

std::uint64_t checksum_of(const Rows& rows) {
  const auto nothing = [](Node) {};
  return rows.weighted ? hash_edges<true>(rows, nothing) : hash_edges<false>(rows, nothing);
}

/// Does all that survey() does, but for the checksum.
Facts count_rows(Rows& rows, std::vector<double>& out_weights) {
  rows.index_edges();
  if (!rows.weighted)
    return {rows.edges, static_cast<std::uint64_t>(std::ranges::count(rows.degrees, 0U))};
  out_weights.clear();
  rows.for_each([&](Node, Range row) {
    const auto weights = rows.weights.span().subspan(row.begin, row.size());
    CompensatedSum sum;
    for (const double weight : weights) sum += weight;
    out_weights.push_back(sum.value());
  });
  return {rows.edges, static_cast<std::uint64_t>(std::ranges::count(out_weights, 0.0))};
}

/// Each thread has a Surveyor, for its rows and for the facts of all that it has read.
class alignas(kCacheLine) Surveyor {
 public:
  Surveyor(const RowSource& source, const Tiling& tiling, const OutLinks& out_links)
      : builder_(tiling), source_(source), out_links_(out_links) {}

  const Rows& rows_of(std::uint64_t chunk) {
    read(chunk);
    facts_.checksum += source_.confirmed(chunk, checksum_of(rows_));
    return rows_;
  }

  Slab slab_of(std::uint64_t chunk, const SlabBuilder::Allocate& allocate) {
    read(chunk);
    const Slab slab = builder_.lay_out(rows_, allocate);
    facts_.checksum += source_.confirmed(chunk, builder_.checksum());
    return slab;
  }

  static Facts total(const std::vector<Surveyor>& surveyors) {
    Facts facts;
    for (const Surveyor& surveyor : surveyors) facts += surveyor.facts_;
    return facts;
  }

 private:
  void read(std::uint64_t chunk) {
    source_.read(chunk, rows_);
    out_links_.degrees.write(rows_.sources.begin, rows_.degrees);
    facts_ += count_rows(rows_, out_weights_);
    if (rows_.weighted) out_links_.weights.write(rows_.sources.begin, out_weights_);
  }

  SlabBuilder builder_;
  const RowSource& source_;
  const OutLinks& out_links_;
  Rows rows_;
  std::vector<double> out_weights_;
  Facts facts_;
};

/// Calls `use(surveyor, chunk, worker)` in parallel.
template <class Use>
Facts survey_in_parallel(const RowSource& source, Range chunks, const Plan& plan,
                         const OutLinks& out_links, Use use) {
  const int threads = threads_for(source.shape().edges, plan.build_threads);
  std::vector surveyors(threads, Surveyor(source, plan.tiling, out_links));
  std::atomic<std::uint64_t> done = 0;
  const auto survey = [&](std::size_t item, int worker) {
    use(surveyors[worker], chunks.begin + item, worker);
    const std::uint64_t before = done++;
    if (worker == 0) plan.report("building", before, chunks.size());
  };
  // Where each thread gets only a few chunks, a large one must not come last.
  const auto sizes = source.edges_by_chunk();
  if (!sizes.empty() && threads > 1 && chunks.size() < 8 * static_cast<std::size_t>(threads)) {
    parallel_by_work(sizes.subspan(chunks.begin, chunks.size()), threads, survey);
  } else {
    parallel_for(chunks.size(), threads, survey);
  }
  return Surveyor::total(surveyors);
}

}  // namespace

Facts survey(Rows& rows, std::vector<double>& out_weights) {
  Facts facts = count_rows(rows, out_weights);
  facts.checksum = checksum_of(rows);
  return facts;
}

template <bool kWeighted>
void SlabBuilder::count_edges(const Rows& rows) {
  // The cursors are made here, so that they lie in their own thread's heap.
  cursors_.resize(tiles_.count());
  used_tiles_.clear();
  if (cursors_.size() <= 8 * rows.edges) {
    checksum_ =
        hash_edges<kWeighted>(rows, [tiles = tiles_, cursors = cursors_.data()](Node destination) {
          ++cursors[tiles.part_of(destination)].next_edge;
        });
    for (std::uint32_t tile = 0; tile < cursors_.size(); ++tile) {
      if (cursors_[tile].next_edge != 0) used_tiles_.push_back(tile);
    }
    return;
  }
  checksum_ = checksum_of(rows);
  for (const Node destination : rows.destinations.span().first(rows.edges)) {
    const std::uint32_t tile = tiles_.part_of(destination);
    if (cursors_[tile].next_edge++ == 0) used_tiles_.push_back(tile);
  }
  std::sort(used_tiles_.begin(), used_tiles_.end());
}

template <bool kWeighted>
void SlabBuilder::place_edges(const Rows& rows, const Slab& slab) {
  const Node* const destinations = rows.destinations.data();
  const auto take_place = [=, tiles = tiles_, cursors = cursors_.data()](std::size_t edge) {
    Cursor& cursor = cursors[tiles.part_of(destinations[edge])];
    return std::pair(cursor.next_edge++, destinations[edge] - cursor.tile_begin);
  };
  auto* const weights = const_cast<double*>(slab.weights);
  const double* const row_weights = rows.weights.data();
  const auto put = [=, sources = const_cast<std::uint16_t*>(slab.sources),
                    offsets = const_cast<std::uint16_t*>(slab.destinations),
                    row_of_edge = rows.row_of_edge.data()](std::size_t edge,
                                                           auto place_and_offset) {
    const auto [place, offset] = place_and_offset;
    sources[place] = row_of_edge[edge];
    offsets[place] = static_cast<std::uint16_t>(offset);
    prefetch_behind(sources + place);
    prefetch_behind(offsets + place);
    if constexpr (kWeighted) {
      weights[place] = row_weights[edge];
      prefetch_behind(weights + place);
    }
  };
  scatter(rows.edges, take_place, put);
}

Slab SlabBuilder::lay_out(const Rows& rows, const Allocate& allocate) {
  rows.weighted ? count_edges<true>(rows) : count_edges<false>(rows);
  const auto memory = allocate(Slab::bytes_for(used_tiles_.size(), rows.edges, rows.weighted));
  // Clearing fetches the memory in order, which beats a miss for each line while the edges are
  // placed.
  if (memory.size() <= 4 * caches().l2) std::ranges::fill(memory, std::byte{0});
  std::byte* const bytes = memory.data();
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
  return survey_in_parallel(
      source, chunks, plan, out_links,
      [&](Surveyor& own, auto chunk, int worker) { use(chunk, own.rows_of(chunk), worker); });
}

Facts build_slabs(const RowSource& source, Range chunks, const Plan& plan,
                  const OutLinks& out_links,
                  const std::function<std::span<std::byte>(std::size_t, int)>& allocate,
                  const std::function<void(std::uint64_t, const Slab&)>& use) {
  return survey_in_parallel(
      source, chunks, plan, out_links, [&](Surveyor& own, auto chunk, int worker) {
        use(chunk, own.slab_of(chunk, [&](std::size_t bytes) { return allocate(bytes, worker); }));
      });
}

Facts build_streaming(const RowSource& source, Range chunks, const Plan& plan,
                      const OutLinks& out_links, const char* phase,
                      const std::function<void(const Slab&)>& consume) {
  std::vector surveyors(plan.build_threads, Surveyor(source, plan.tiling, out_links));
  std::vector<Buffer<std::byte>> buffers(surveyors.size());
  std::vector<Slab> slabs(surveyors.size());
  for_each_part(chunks, surveyors.size(), [&](Range wave) {
    parallel_for(wave.size(), plan.build_threads, [&](std::size_t item, int) {
      slabs[item] = surveyors[item].slab_of(
          wave.begin + item, [&](std::size_t size) { return buffers[item].room(size); });
    });
    for (std::size_t item = 0; item < wave.size(); ++item) consume(slabs[item]);
    plan.report(phase, wave.end - chunks.begin, chunks.size());
  });
  return Surveyor::total(surveyors);
}

}  // namespace pagerank::detail
