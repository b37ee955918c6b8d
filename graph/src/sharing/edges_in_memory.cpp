#include <utility>

#include "graph/src/sharing/own_edges.hpp"
#include "graph/src/store/memory_store.hpp"

namespace pagerank::detail {
namespace {

class EdgesInMemory : public OwnEdges {
 public:
  EdgesInMemory(std::uint64_t chunk_nodes, HeldSlabs held)
      : chunk_nodes_(chunk_nodes), held_(std::move(held)) {
    std::ranges::stable_sort(held_.slabs, {},
                             [](const Slab& slab) { return slab.source_range.begin; });
  }

  void survey(const Plan& plan, const Visit& visit) override {
    tiling_ = plan.tiling;
    visit(held_.slabs);
  }

  std::shared_ptr<const Store> store(const std::vector<Range>& slots) override {
    for (Slab& slab : held_.slabs)
      slab.source_range = slots[slab.source_range.begin / chunk_nodes_];
    return std::make_shared<MemoryStore>(std::move(held_.slabs), tiling_, std::move(held_.memory));
  }

 private:
  std::uint64_t chunk_nodes_;
  HeldSlabs held_;
  Tiling tiling_;
};

}  // namespace

std::unique_ptr<OwnEdges> edges_in_memory(const Owners& owners, HeldSlabs held) {
  return std::make_unique<EdgesInMemory>(owners.chunk_nodes, std::move(held));
}

}  // namespace pagerank::detail
