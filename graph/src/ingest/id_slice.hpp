// An IdSlice is a hash table of the smallest distinct ids from some id on, as many as memory holds.
#pragma once

#include <chrono>
#include <span>
#include <vector>

#include "base/src/hash.hpp"
#include "base/src/team.hpp"

namespace pagerank::detail {

class IdSlice {
 public:
  static constexpr std::uint64_t kBytesPerSlot = 16;
  static constexpr std::uint32_t kAbsent = UINT32_MAX;

  IdSlice(std::uint64_t first, std::uint64_t most_slots);

  void add(std::span<const std::uint64_t> ids);
  /// Afterwards every process of the team has the same slice.
  void unite(Team& team);
  void sort(int threads);

  /// Calls `visit(id, its place among ids())` for the ids that the slice covers. The place may be
  /// kAbsent. Threads may look up at once.
  template <class Id, class Visit>
  void look_up(std::span<Id> ids, Visit visit) const {
    // A slot, and then the id that it names, would each be a miss in the cache.
    constexpr std::size_t kAhead = 12;
    for (std::size_t i = 0; i < ids.size(); ++i) {
      if (i + 2 * kAhead < ids.size()) {
        __builtin_prefetch(&slots_[home_of(ids[i + 2 * kAhead])]);
        const std::uint32_t place = slots_[home_of(ids[i + kAhead])];
        __builtin_prefetch(ids_.data() + (place != kAbsent ? place : 0));
      }
      if (covers(ids[i])) visit(ids[i], slots_[slot_of(ids[i])]);
    }
  }

  [[nodiscard]] std::span<const std::uint64_t> ids() const { return ids_; }
  [[nodiscard]] std::uint64_t last() const { return last_; }

 private:
  [[nodiscard]] bool covers(std::uint64_t id) const { return id >= first_ && id <= last_; }
  [[nodiscard]] std::size_t home_of(std::uint64_t id) const { return mix(id + salt_) & mask_; }
  [[nodiscard]] std::size_t slot_of(std::uint64_t id) const {
    std::size_t slot = home_of(id);
    while (slots_[slot] != kAbsent && ids_[slots_[slot]] != id) slot = (slot + 1) & mask_;
    return slot;
  }

  void make_room();
  void index(std::size_t slots);

  std::uint64_t first_;
  std::uint64_t last_ = UINT64_MAX;
  std::uint64_t most_slots_;
  // No file can be made to collide in a table whose salt it cannot know. Results do not vary.
  std::uint64_t salt_ = std::chrono::steady_clock::now().time_since_epoch().count();
  std::vector<std::uint64_t> ids_;
  Buffer<std::uint32_t> slots_;
  std::size_t mask_ = 0;
};

}  // namespace pagerank::detail
