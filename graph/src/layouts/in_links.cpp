// In this layout, in-links have replaced the slabs that they were made from.
#include "graph/src/matrix/matrix.hpp"

namespace pagerank::detail {
namespace {

/// The slabs come first, and in-links are made only if they fit into what those leave.
LayoutMemory memory_of_in_links(const Extent& extent) { return kSlabLayout.memory(extent); }

void replace_slabs(Matrix& matrix, const Input&) {
  matrix.edges = {matrix.lazy_in_links, &matrix.in_links()};
}

}  // namespace

void InLinks::walk(Range, EdgeReader& reader) const {
  reader.cover(0);
  reader.take({0, parts_.size()}, [&](std::uint64_t piece, auto visit) {
    const Part& part = parts_[piece];
    for_each_edge(part, part.live, visit);
    for_each_edge(part, part.dead_ends, visit);
    for (std::size_t loop = 0; loop < part.self_loops.size(); ++loop) {
      const auto node = static_cast<Node>(part.nodes.begin + part.self_loops[loop]);
      visit(node, node, part.loop_weight(loop));
    }
  });
}

const EdgeLayout kInLinkLayout{.memory = memory_of_in_links,
                               .build = replace_slabs,
                               .has_tiles = true,
                               .is_by_destination = true};

}  // namespace pagerank::detail
