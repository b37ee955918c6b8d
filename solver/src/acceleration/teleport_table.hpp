// The table holds what reaches each node by no link from another, in a Gauss-Seidel sweep. Most
// nodes get the same, and share entry 0, so a sweep reads no vector for it. A node has an entry of
// its own if a personalization or `dangling` names it, or if it has a self-loop.
#pragma once

#include "solver/src/teleport.hpp"

namespace pagerank::detail {

class TeleportTable {
 public:
  TeleportTable(Solutions solutions, std::size_t width);

  [[nodiscard]] std::uint32_t entry_of(std::uint64_t node) const {
    return !next_entries_.empty() && next_entries_[node + 1] != next_entries_[node]
               ? next_entries_[node]
               : 0;
  }
  /// Each entry has `width` values.
  [[nodiscard]] const float* values() const { return values_.data(); }

  /// Sets what the teleports carry, as Teleport::carry() does. It writes only entry 0, and fill()
  /// sets the entries of some nodes.
  template <class AmountsOf>
  void carry(AmountsOf amounts_of) {
    teleport_.carry(amounts_of);
    std::copy_n(teleport_.to_each<float>().data(), width_, values_.data());
  }
  void fill(Range nodes) const;
  /// Adds what these shares of the part's nodes send round their self-loops.
  void add_self_loops(const InLinks::Part& part, const float* shares) const;

 private:
  std::size_t width_;
  /// Each node, and one more, has here the first entry that no node before it has. This is empty if
  /// none has one.
  std::vector<std::uint32_t> next_entries_;
  std::vector<NodeValues> lists_;  // These lists name entries in place of their nodes.
  Teleport teleport_;
  Buffer<float> values_;
};

}  // namespace pagerank::detail
