#include "graph/src/matrix/building/rows.hpp"

#include <bit>
#include <numeric>
#include <utility>

#include "base/src/fail.hpp"
#include "graph/src/matrix/planning/partition.hpp"

namespace pagerank::detail {

void Rows::reset(Range source_range, bool with_weights) {
  sources = source_range;
  weighted = with_weights;
  degrees.assign(sources.size(), 0);
  edges = 0;
  row_of_edge = {};
}

void Rows::allocate_edges() {
  allocate_edges(std::accumulate(degrees.begin(), degrees.end(), std::uint64_t{0}));
}

void Rows::allocate_edges(std::uint64_t count) {
  edges = count;
  if (edges > UINT32_MAX) {
    fail<InputError>("nodes {} to {} have more than 2^32 out-links together", sources.begin,
                     sources.end - 1);
  }
  destinations.room(edges);
  if (weighted) weights.room(edges);
}

void Rows::index_edges() {
  if (row_of_edge.size() != edges) row_of_edge = row_of_each_edge(degrees, row_scratch_);
}

std::span<std::uint16_t> Rows::edges_to_index() {
  const std::span<std::uint16_t> rows = row_scratch_.room(edges);
  row_of_edge = rows;
  return rows;
}

std::vector<std::uint32_t> Rows::starts() const {
  std::vector<std::uint32_t> first_edges(degrees.size());
  std::exclusive_scan(degrees.begin(), degrees.end(), first_edges.begin(), std::uint32_t{0});
  return first_edges;
}

std::span<const std::uint16_t> row_of_each_edge(std::span<const std::uint32_t> degrees,
                                                Buffer<std::uint16_t>& scratch) {
  // Every row writes this many entries, and the next overwrites what was too much.
  constexpr std::uint32_t kAtOnce = 16;
  const std::uint64_t edges = std::accumulate(degrees.begin(), degrees.end(), std::uint64_t{0});
  std::uint16_t* next = scratch.room(edges + kAtOnce).data();
  std::uint16_t row = 0;
  for (const std::uint32_t degree : degrees) {
    std::fill_n(next, kAtOnce, row);
    if (degree > kAtOnce) std::fill_n(next, degree, row);
    next += degree;
    ++row;
  }
  return {scratch.data(), edges};
}

std::uint64_t chunk_nodes_for(std::uint64_t nodes, std::uint64_t edges,
                              std::uint64_t wanted_chunks) {
  constexpr std::uint64_t kSmallest = 1024;
  constexpr std::uint64_t kMostEdges = 1 << 20;
  const std::uint64_t by_threads = std::clamp(nodes / wanted_chunks, kSmallest, kOffsetSpan);
  const std::uint64_t by_memory = kMostEdges / (edges / nodes + 1);
  return std::bit_floor(std::clamp<std::uint64_t>(by_memory, 1, by_threads));
}

std::uint64_t RowSource::confirmed(std::uint64_t chunk, std::uint64_t checksum) const {
  const std::lock_guard lock(checksums_mutex_);
  checksums_.resize(shape_.chunks());
  if (std::exchange(checksums_[chunk], checksum).value_or(checksum) != checksum)
    fail<InputError>("the edges were changed while the graph was built");
  return checksum;
}

void RowSource::for_each_chunk(const std::function<void(Rows&)>& visit) const {
  Rows rows;
  for (std::uint64_t chunk = 0; chunk < shape_.chunks(); ++chunk) {
    read(chunk, rows);
    visit(rows);
  }
}

}  // namespace pagerank::detail
