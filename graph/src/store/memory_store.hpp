#pragma once

#include <memory>
#include <vector>

#include "graph/src/matrix/structures/store.hpp"

namespace pagerank::detail {

class MemoryStore : public Store {
 public:
  /// `memory` keeps alive what the slabs point into.
  MemoryStore(std::vector<Slab> slabs, std::shared_ptr<const void> memory)
      : batch_(std::move(slabs)), memory_(std::move(memory)) {}

  [[nodiscard]] std::unique_ptr<Scanner> scanner(const Plan& plan) const override {
    return std::make_unique<WholeBatch>(batch_, plan.tiling);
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
  std::shared_ptr<const void> memory_;
};

}  // namespace pagerank::detail
