#pragma once

#include <memory>
#include <vector>

#include "graph/src/matrix/edge_types/store.hpp"

namespace pagerank::detail {

class MemoryStore : public Store {
 public:
  /// `memory` keeps alive what the slabs point into.
  MemoryStore(std::vector<Slab> slabs, const Tiling& tiling, std::shared_ptr<const void> memory)
      : batch_(std::move(slabs)), tiling_(tiling), memory_(std::move(memory)) {}

  [[nodiscard]] std::unique_ptr<Scanner> scanner(const Plan&) const override {
    return std::make_unique<WholeBatch>(batch_, tiling_);
  }
  void edges_from(Range sources, const EdgeVisit& visit) const override {
    const auto first_source = [](const Slab& slab) { return slab.source_range.begin; };
    auto slab = std::ranges::lower_bound(batch_.slabs(), sources.begin, {}, first_source);
    for (; slab != batch_.slabs().end() && first_source(*slab) < sources.end; ++slab)
      for_each_edge(*slab, tiling_, visit);
  }
  [[nodiscard]] const Batch& batch() const { return batch_; }

 private:
  class WholeBatch : public Scanner {
   public:
    WholeBatch(const Batch& batch, const Tiling& tiling) : batch_(batch), tiling_(tiling) {}
    std::uint64_t scan(Range stripes, const Visit& visit) override {
      visit(batch_, true);
      return batch_.bytes(tiling_.tiles_of(stripes));
    }

   private:
    const Batch& batch_;
    const Tiling& tiling_;
  };

  Batch batch_;
  Tiling tiling_;
  std::shared_ptr<const void> memory_;
};

}  // namespace pagerank::detail
