#pragma once

#include <bit>
#include <cstdint>
#include <vector>

#include "pagerank/graph.hpp"

namespace pagerank::detail {

/// A RowSet holds the destinations seen so far in one row. Starting the next row costs nothing,
/// because an entry counts only while it bears the current row's stamp.
class RowSet {
 public:
  explicit RowSet(std::uint64_t largest_degree)
      : slots_(std::bit_ceil(std::max<std::uint64_t>(2 * largest_degree, 2048))),
        shift_(64 - std::countr_zero(slots_.size())),
        mask_(slots_.size() - 1) {}

  void next_row() { stamp_ += std::uint64_t{1} << 32; }

  /// Returns false if the row has the destination already. Either way, slot() then identifies it
  /// within the row.
  bool insert(Node destination) {
    const std::uint64_t entry = stamp_ | destination;
    for (slot_ = (destination * 0x9E3779B97F4A7C15) >> shift_; slots_[slot_] >= stamp_;
         slot_ = (slot_ + 1) & mask_) {
      if (slots_[slot_] == entry) return false;
    }
    slots_[slot_] = entry;
    return true;
  }

  [[nodiscard]] std::size_t slot() const { return slot_; }
  [[nodiscard]] std::size_t slots() const { return slots_.size(); }

 private:
  std::vector<std::uint64_t> slots_;
  int shift_;
  std::size_t mask_;
  std::uint64_t stamp_ = 0;
  std::size_t slot_ = 0;
};

}  // namespace pagerank::detail
