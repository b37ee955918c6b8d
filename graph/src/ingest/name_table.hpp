// The NameTable is a hash table that gives each name a provisional id. All threads first look their
// names up, which changes nothing. Then each shard of the table takes in those that were new to it.
// So no slot needs a lock.
#pragma once

#include <array>
#include <atomic>
#include <optional>
#include <span>

#include "base/src/buffer.hpp"
#include "graph/src/ingest/name_sort.hpp"
#include "graph/src/ingest/raw_edges.hpp"

namespace pagerank::detail {

class NameTable {
 public:
  NameTable(std::uint64_t most_bytes, int threads);

  /// A look-up has three steps, each of which prefetches for the next: it hashes the name, finds a
  /// slot with that hash, and compares the letters. This begins the list's next batch of names, and
  /// takes the two before it a step on. Threads may call it at once.
  void look_up(NameList& list) const;
  /// Replaces the places of names by their ids, which count from 0 in no fixed order.
  void identify(std::span<RawEdges> pieces);
  /// Tells whether the next call of identify() might take too much memory.
  [[nodiscard]] bool full() const;
  /// Returns all names, in order. Only clear() may be called afterwards.
  std::span<const StoredName> sort();
  void clear();

 private:
  static constexpr std::size_t kShards = 16;

  struct alignas(kCacheLine) Shard {
    std::uint64_t names = 0;
    /// So many unknown names came in the last identify(), counting repeats.
    std::uint64_t arriving = 0;
    std::span<std::byte> room;
  };

  static std::uint32_t shard_of(std::uint32_t hash) { return hash >> 28; }
  [[nodiscard]] StoredName* slot_at(std::uint32_t hash, std::uint64_t step) const {
    return &slots_[shard_of(hash) * shard_slots_ + ((hash + step) & (shard_slots_ - 1))];
  }
  /// Returns the first slot for `hash` that is free, or whose name is `wanted`.
  template <class Wanted>
  StoredName& probe(std::uint32_t hash, Wanted wanted) const;
  [[nodiscard]] StoredName& slot_of(const NameList::Entry& entry) const;
  void take_in(std::size_t shard, NameList& list);
  const char* keep(Shard& shard, std::string_view name);
  [[nodiscard]] std::uint64_t shard_slots_needed() const;
  void resize(std::uint64_t shard_slots);

  std::array<Shard, kShards> shards_;
  std::uint64_t most_bytes_;
  int threads_;
  std::uint64_t salt_;
  Buffer<StoredName> slots_;
  std::uint64_t shard_slots_ = 0;
  std::optional<Arena> letters_;
  std::atomic<std::uint64_t> letter_bytes_ = 0;
  std::atomic<std::uint32_t> names_ = 0;
};

}  // namespace pagerank::detail
