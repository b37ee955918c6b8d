#include "graph/src/matrix/structures/triplet_list.hpp"

#include "graph/src/matrix/layout_memory.hpp"

namespace pagerank::detail {

LayoutMemory memory_of_triplets(const Extent& extent) {
  constexpr std::uint64_t kIndexBytesAList = 72;    // With the room that a growing vector keeps.
  constexpr std::uint64_t kSplitBytesAStripe = 96;  // Of a thread's cursors and sizes.
  const Shape& shape = extent.shape;
  const std::uint64_t stripes = extent.tiling.stripes.count();
  const auto list_bytes = [&](std::uint64_t sources, std::uint64_t edges) {
    return TripletList::bytes_for(std::min(edges, stripes * sources), edges, shape.weighted);
  };
  return {.kept = std::min(shape.edges, stripes * shape.chunks()) * kIndexBytesAList +
                  (extent.resident ? list_bytes(shape.nodes, shape.edges) : 0),
          .chunk = list_bytes(shape.chunk_nodes, shape.chunk_edges) + extent.chunk_cells() * 8,
          .worker = stripes * kSplitBytesAStripe,
          .built_in_place = extent.resident};
}

}  // namespace pagerank::detail
