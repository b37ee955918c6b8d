#include <utility>

#include "graph/src/sharing/exchange_builder.hpp"
#include "graph/src/sharing/own_edges.hpp"
#include "graph/src/store/memory_store.hpp"

namespace pagerank::detail {

Exchange store_by_slots(HeldSlabs held, const Owners& owners, Matrix& matrix) {
  std::ranges::stable_sort(held.slabs, {},
                           [](const Slab& slab) { return slab.source_range.begin; });
  ExchangeBuilder builder(owners, matrix.plan);
  builder.add(held.slabs);
  Exchange exchange = builder.finish(*matrix.team);
  for (Slab& slab : held.slabs)
    slab.source_range = builder.slots()[slab.source_range.begin / owners.chunk_nodes];
  matrix.edges =
      std::make_shared<MemoryStore>(std::move(held.slabs), matrix.plan.tiling, held.memory);
  return exchange;
}

}  // namespace pagerank::detail
