#include "graph/src/matrix/rows.hpp"

#include <bit>
#include <numeric>

#include "graph/src/base/fail.hpp"
#include "graph/src/matrix/partition.hpp"

namespace pagerank::detail {

void Rows::reset(Range source_range, bool with_weights) {
  sources = source_range;
  weighted = with_weights;
  degrees.assign(sources.size(), 0);
  edges = 0;
}

void Rows::allocate_edges() {
  edges = std::accumulate(degrees.begin(), degrees.end(), std::uint64_t{0});
  if (edges > UINT32_MAX) {
    fail<InputError>("nodes {} to {} have more than 2^32 out-links together", sources.begin,
                     sources.end - 1);
  }
  destinations.room(edges);
  if (weighted) weights.room(edges);
}

std::vector<std::uint32_t> Rows::starts() const {
  std::vector<std::uint32_t> first_edges(degrees.size());
  std::exclusive_scan(degrees.begin(), degrees.end(), first_edges.begin(), std::uint32_t{0});
  return first_edges;
}

std::uint64_t chunk_nodes_for(std::uint64_t nodes, std::uint64_t edges) {
  constexpr std::uint64_t kWantedChunks = 16;
  constexpr std::uint64_t kSmallest = 1024;
  constexpr std::uint64_t kMostEdges = 1 << 20;
  const std::uint64_t by_threads = std::clamp(nodes / kWantedChunks, kSmallest, kOffsetSpan);
  const std::uint64_t by_memory = kMostEdges / (edges / nodes + 1);
  return std::bit_floor(std::clamp<std::uint64_t>(by_memory, 1, by_threads));
}

void RowSource::for_each_chunk(const std::function<void(Rows&)>& visit) const {
  Rows rows;
  for (std::uint64_t chunk = 0; chunk < shape_.chunks(); ++chunk) {
    read(chunk, rows);
    visit(rows);
  }
}

}  // namespace pagerank::detail
