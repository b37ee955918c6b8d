#include "graph/src/sharing/needs.hpp"

#include <cstring>
#include <numeric>

#include "base/src/parallel.hpp"

namespace pagerank::detail {
namespace {

/// If this part of the nodes is needed, sending all measured faster than picking, even over TCP.
bool takes_all(std::uint64_t needed, std::uint64_t nodes) { return needed * 100 >= nodes * 85; }

std::span<std::uint16_t> source_offsets_of(const Slab& slab) {
  return {const_cast<std::uint16_t*>(slab.sources) + slab.first_edge, slab.edges()};
}

}  // namespace

void for_each_chunk_of(std::span<Slab> slabs, const Owners& owners, int threads,
                       const std::function<void(std::uint64_t, std::span<Slab>, int)>& visit) {
  std::vector<std::size_t> starts;
  for (std::size_t i = 0; i < slabs.size(); ++i) {
    if (i == 0 || slabs[i].source_range.begin != slabs[i - 1].source_range.begin)
      starts.push_back(i);
  }
  starts.push_back(slabs.size());
  parallel_for(starts.size() - 1, threads, [&](std::size_t item, int worker) {
    const auto own = slabs.subspan(starts[item], starts[item + 1] - starts[item]);
    visit(own.front().source_range.begin / owners.chunk_nodes, own, worker);
  });
}

std::span<const std::uint16_t> Renumberer::marked_in(Range offsets) {
  const std::uint8_t* marks = marks_.data() + offsets.begin;
  std::uint16_t* next = marked_.data();
  for_each_part({0, offsets.size()}, sizeof(std::uint64_t), [&](Range part) {
    std::uint64_t word = 0;
    std::memcpy(&word, marks + part.begin, sizeof word);
    if (word == 0) return;
    for (auto offset = part.begin; offset < part.end; ++offset) {
      *next = static_cast<std::uint16_t>(offset);
      next += marks[offset];
    }
  });
  return {marked_.data(), next};
}

std::vector<Need> Renumberer::renumber(const Owners& owners, std::span<const Slab> slabs) {
  const Range chunk = slabs.front().source_range;
  marks_.assign(chunk.size() + sizeof(std::uint64_t), 0);
  marked_.resize(chunk.size());
  places_.resize(chunk.size());
  std::uint8_t* const marks = marks_.data();
  for (const Slab& slab : slabs) {
    for (const std::uint16_t offset : source_offsets_of(slab)) marks[offset] = 1;
  }

  std::vector<Need> needs;
  std::uint64_t next_place = 0;
  for (std::size_t owner = owners.of(chunk.begin); owner <= owners.of(chunk.end - 1); ++owner) {
    const Range nodes = owners.nodes_of(owner).overlap(chunk);
    const std::uint64_t first = nodes.begin - chunk.begin;
    const auto marked = marked_in({first, first + nodes.size()});
    if (marked.empty()) continue;
    if (takes_all(marked.size(), nodes.size())) {
      std::iota(&places_[first], places_.data() + first + nodes.size(), next_place);
      next_place += nodes.size();
      needs.push_back({owner, nodes, {}});
    } else {
      for (const std::uint16_t offset : marked) places_[first + offset] = next_place++;
      needs.push_back({owner, nodes, {marked.begin(), marked.end()}});
    }
  }
  if (next_place == chunk.size()) return needs;
  const std::uint16_t* const places = places_.data();
  for (const Slab& slab : slabs) {
    for (std::uint16_t& offset : source_offsets_of(slab)) offset = places[offset];
  }
  return needs;
}

}  // namespace pagerank::detail
