#include "graph/src/matrix/building/laid_out_rows.hpp"

#include <numeric>

#include "base/src/fail.hpp"

namespace pagerank::detail {

LaidOutRows::LaidOutRows(LaidOut origin, std::uint64_t band_bytes) : origin_(std::move(origin)) {
  shape_ = origin_.shape;
  if (origin_.plan) snapshot_ = origin_.edges->snapshot();
  if (origin_.edges->finds_sources()) return;
  // A node has its degree, its start, and two more numbers while the band is filled. The buffers
  // of the edges keep a little room to spare.
  const std::uint64_t chunk_bytes =
      shape_.chunk_nodes * 16 + shape_.chunk_edges * (shape_.weighted ? 13 : 5);
  // Rows count their edges in 32 bits.
  band_chunks_ = std::clamp<std::uint64_t>(std::min(band_bytes, 4096 * kMiB) / chunk_bytes, 1,
                                           shape_.chunks());
  shape_.held_bytes = band_chunks_ * chunk_bytes;
}

void LaidOutRows::read(std::uint64_t chunk, Rows& rows) const {
  const Range sources = shape_.chunk(chunk);
  if (origin_.edges->finds_sources()) return fill(sources, shape_.chunk_edges, rows);
  const std::lock_guard lock(band_mutex_);
  if (band_starts_.empty() || !band_.sources.contains(sources.begin)) {
    band_starts_.clear();
    const std::uint64_t first = chunk - chunk % band_chunks_;
    fill({shape_.chunk(first).begin, shape_.chunk(first + band_chunks_ - 1).end}, UINT32_MAX,
         band_);
    band_starts_ = band_.starts();
  }
  const std::uint64_t first_row = sources.begin - band_.sources.begin;
  rows.reset(sources, shape_.weighted);
  std::copy_n(&band_.degrees[first_row], sources.size(), rows.degrees.begin());
  rows.allocate_edges();
  std::copy_n(band_.destinations.data() + band_starts_[first_row], rows.edges,
              rows.destinations.data());
  if (rows.weighted)
    std::copy_n(band_.weights.data() + band_starts_[first_row], rows.edges, rows.weights.data());
}

void LaidOutRows::fill(Range sources, std::uint64_t most_edges, Rows& rows) const {
  const auto refuse = [this] {
    fail<InputError>("{} is damaged (its edges and degrees disagree)", origin_.name);
  };
  rows.reset(sources, shape_.weighted);
  origin_.out_links.degrees.copy(sources, rows.degrees.data());
  std::uint64_t missing =
      std::accumulate(rows.degrees.begin(), rows.degrees.end(), std::uint64_t{0});
  if (missing > most_edges) refuse();
  rows.allocate_edges(missing);
  std::vector<std::uint32_t> next = rows.starts();
  std::vector<std::uint32_t> room = rows.degrees;
  const auto place = [&](Node source, Node destination, double weight) {
    const std::uint64_t row = source - sources.begin;
    if (room[row]-- == 0) refuse();
    if (rows.weighted) rows.weights[next[row]] = weight;
    rows.destinations[next[row]++] = destination;
    --missing;
  };
  if (origin_.edges->finds_sources()) {
    origin_.edges->edges_from(sources, place);
  } else {
    const Plan& plan = *origin_.plan;
    EdgeReader edges(*origin_.edges, plan, 1, [](auto) { return Range{0, UINT64_MAX}; });
    edges.read({0, plan.tiling.stripes.count()}, [&](auto run, int) {
      for (const auto& [source, destination, weight] : run) {
        if (sources.contains(source)) place(source, destination, weight);
      }
    });
  }
  if (missing != 0) refuse();
}

void LaidOutRows::check(std::uint64_t checksum) const {
  if (checksum != origin_.facts.checksum)
    fail<InputError>("{} is damaged (its edges do not give its checksum)", origin_.name);
}

}  // namespace pagerank::detail
