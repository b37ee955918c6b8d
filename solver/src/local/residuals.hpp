// Residuals hold what has reached each node and is not yet passed on. They lie in a hash table, so
// that a query costs the same in a graph of any size.
#pragma once

#include <bit>
#include <utility>
#include <vector>

#include "pagerank/graph.hpp"

namespace pagerank::detail {

class Residuals {
 public:
  static constexpr Node kFree = UINT32_MAX;
  /// With so many slots for each node, hardly a search goes beyond its first slot.
  static constexpr std::uint64_t kSlotsANode = 8;

  struct Slot {
    double residual;
    Node node;
    /// The node is due when its residual reaches this. At first that is the threshold itself, so
    /// the out-degree is looked up only for the nodes that get so far.
    float limit;
  };

  Residuals(std::uint64_t nodes, float threshold) : nodes_(nodes), free_{0, kFree, threshold} {}
  Residuals(const Residuals&) = default;
  ~Residuals() {
    if (slots_.capacity() > spare().capacity() && slots_.capacity() <= kMostSpareSlots)
      spare().swap(slots_);
  }

  /// Returns the node's slot, or else the free one that it would get.
  [[nodiscard]] Slot& slot_of(Node node) { return slots_[finder().place_of(node)]; }
  [[nodiscard]] std::size_t reached() const { return reached_; }

  /// Adds `amount_of(i)` to each `targets[i]`, and notes those that become due by it.
  template <class AmountOf>
  void add(std::span<const Node> targets, AmountOf amount_of) {
    make_room(std::min<std::uint64_t>(nodes_, reached_ + targets.size()));
    const Finder own = finder();
    std::uint32_t* place = &places_[reached_];
    Node* due = &due_[due_count_];
    // Whether a node is new or due cannot be predicted, so the loop has no branch for either.
    for (std::size_t i = 0; i < targets.size(); ++i) {
      const Node node = targets[i];
      Slot& slot = own.slots[*place = own.place_of(node)];
      place += static_cast<int>(std::exchange(slot.node, node) == kFree);
      const double old = std::exchange(slot.residual, slot.residual + amount_of(i));
      *due = node;
      due += static_cast<int>(old < slot.limit) & static_cast<int>(slot.residual >= slot.limit);
    }
    reached_ = place - places_.data();
    due_count_ = due - due_.data();
  }

  /// Gives the nodes that have become due since the last call, in that order.
  void take_due(std::vector<Node>& nodes) {
    nodes.assign(due_.data(), due_.data() + std::exchange(due_count_, 0));
  }

  /// Calls `visit(node, residual)` for the nodes in the order in which they were reached.
  template <class Visit>
  void for_each(Visit visit) const {
    for (const std::uint32_t place : std::span(places_).first(reached_))
      visit(slots_[place].node, slots_[place].residual);
  }

  void clear() {
    for (const std::uint32_t place : std::span(places_).first(reached_)) slots_[place] = free_;
    reached_ = due_count_ = 0;
  }

 private:
  /// A loop keeps a copy of this in registers.
  struct Finder {
    Slot* slots;
    std::uint32_t factor;
    unsigned shift;

    [[nodiscard]] std::uint32_t place_of(Node node) const {
      std::uint32_t place = node * factor >> shift;
      // The lesser of these is 0 if the slot is the node's own, or is free.
      while (std::min(slots[place].node ^ node, slots[place].node ^ kFree) != 0)
        [[unlikely]] place = (place + 1) & UINT32_MAX >> shift;
      return place;
    }
  };

  /// Fresh pages would cost more than a query, so each thread keeps the room of one small table.
  static constexpr std::size_t kMostSpareSlots = 1 << 18;
  static std::vector<Slot>& spare() {
    thread_local std::vector<Slot> slots;
    return slots;
  }

  [[nodiscard]] Finder finder() { return {slots_.data(), factor_, shift_}; }

  void make_room(std::uint64_t nodes) {
    if (nodes < places_.size()) return;
    const std::uint64_t size = std::bit_ceil(std::min(nodes_ + 1, (nodes + 256) * kSlotsANode));
    std::vector<Slot> old(reached_);
    for (std::size_t i = 0; i < reached_; ++i) old[i] = slots_[places_[i]];
    if (slots_.empty()) slots_.swap(spare());
    slots_.assign(size, free_);
    shift_ = 32 - std::countr_zero(size);
    // In a table as large as the graph, each node has the slot of its own number.
    factor_ = size > nodes_ ? 1U << shift_ : 0x9E3779B1;
    places_.resize(size > nodes_ ? nodes_ + 1 : size / kSlotsANode);
    due_.resize(places_.size());
    for (std::size_t i = 0; i < reached_; ++i)
      slots_[places_[i] = finder().place_of(old[i].node)] = old[i];
  }

  std::uint64_t nodes_;
  Slot free_;
  std::vector<Slot> slots_;
  std::uint32_t factor_ = 0;
  unsigned shift_ = 0;
  // Each of these lists has room for every node that the table may hold, and one more. Only the
  // counted entries are in use.
  std::vector<std::uint32_t> places_;
  std::size_t reached_ = 0;
  std::vector<Node> due_;
  std::size_t due_count_ = 0;
};

}  // namespace pagerank::detail
