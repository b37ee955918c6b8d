#include "graph/src/ingest/name_table.hpp"

// A name is so short that a call into the shared library would cost as much as its hash.
#define XXH_INLINE_ALL
#include <xxhash.h>

#include <algorithm>
#include <bit>
#include <chrono>
#include <utility>

#include "base/src/parallel.hpp"
#include "base/src/range.hpp"

namespace pagerank::detail {

NameTable::NameTable(std::uint64_t most_bytes, int threads)
    : most_bytes_(most_bytes),
      threads_(threads),
      // No file can be made to collide in a table whose salt it cannot know. Results do not vary.
      salt_(std::chrono::steady_clock::now().time_since_epoch().count()) {
  resize(16);
  clear();
}

void NameTable::clear() {
  std::ranges::fill(slots_.span(), StoredName{});
  shards_ = {};
  letters_.emplace(std::min<std::uint64_t>(most_bytes_ / 16, 2 * kHugePage));
  letter_bytes_ = 0;
  names_ = 0;
}

template <class Wanted>
[[gnu::always_inline]] inline StoredName& NameTable::probe(std::uint32_t hash,
                                                           Wanted wanted) const {
  for (std::uint64_t step = 0;; ++step) {
    StoredName& slot = *slot_at(hash, step);
    if (slot.letters == nullptr || (slot.key == hash && wanted(slot))) return slot;
  }
}

StoredName& NameTable::slot_of(const NameList::Entry& entry) const {
  return probe(entry.key,
               [&](const StoredName& slot) { return are_equal(slot.text(), entry.text()); });
}

[[gnu::flatten]] void NameTable::look_up(NameList& list) const {
  const std::size_t newest = list.batches_begun++;
  // Returns the entries of the batch that was begun so many calls ago.
  const auto batch = [&](std::size_t age) {
    const std::size_t size = list.entries.size();
    const std::size_t first = newest < age ? size : std::min(size, (newest - age) * kNameBatch);
    return std::span(list.entries).subspan(first, std::min(kNameBatch, size - first));
  };
  const StoredName** likely = list.likely_slots.data();
  for (NameList::Entry& entry : batch(2)) {
    const StoredName* slot = *likely++;
    if (slot->letters != nullptr && !are_equal(slot->text(), entry.text())) slot = &slot_of(entry);
    if (slot->letters != nullptr) {
      entry.key = slot->id;
    } else {
      const auto place = static_cast<std::uint32_t>(&entry - list.entries.data());
      list.unknown.push_back({place, shard_of(entry.key)});
    }
  }
  likely = list.likely_slots.data();
  for (const NameList::Entry& entry : batch(1))
    *likely++ = &probe(entry.key, [](const StoredName&) { return true; });
  for (NameList::Entry& entry : batch(0))
    entry.key =
        static_cast<std::uint32_t>(XXH3_64bits_withSeed(entry.letters, entry.length, salt_));
  // The prefetches stand together, so that their misses in the page table overlap too.
  likely = list.likely_slots.data();
  for (const NameList::Entry& entry : batch(1)) {
    if (const StoredName* slot = *likely++; slot->letters != nullptr)
      slot->prefetch(entry.length - 1);
  }
  for (const NameList::Entry& entry : batch(0)) {
    __builtin_prefetch(slot_at(entry.key, 0));
    __builtin_prefetch(slot_at(entry.key, 2));  // The search often goes on into the next line.
  }
}

const char* NameTable::keep(Shard& shard, std::string_view name) {
  const std::size_t bytes = StoredName::bytes_for(name);
  if (shard.room.size() < bytes) {
    shard.room = letters_->take(bytes + 4 * kKiB);
    letter_bytes_ += shard.room.size();
  }
  const char* letters = StoredName::write(name, shard.room.data());
  shard.room = shard.room.subspan(bytes);
  ++shard.names;
  return letters;
}

void NameTable::take_in(std::size_t shard, NameList& list) {
  for (const NameList::Unknown& name : list.unknown) {
    if (name.shard != shard) continue;
    NameList::Entry& entry = list.entries[name.place];
    StoredName& slot = slot_of(entry);
    if (slot.letters == nullptr) slot = {keep(shards_[shard], entry.text()), entry.key, names_++};
    entry.key = slot.id;
  }
}

std::uint64_t NameTable::shard_slots_needed() const {
  std::uint64_t names = 0;
  for (const Shard& shard : shards_) names = std::max(names, shard.names + shard.arriving);
  return std::max(shard_slots_, std::bit_ceil(names + names / 3 + 1));
}

void NameTable::resize(std::uint64_t shard_slots) {
  const Buffer<StoredName> old = std::exchange(slots_, Buffer<StoredName>(shard_slots * kShards));
  const std::uint64_t old_slots = std::exchange(shard_slots_, shard_slots);
  parallel_for(kShards, old_slots == 0 ? 1 : threads_, [&](std::size_t shard, int) {
    std::fill_n(&slots_[shard * shard_slots], shard_slots, StoredName{});
    for (const StoredName& name : old.span().subspan(shard * old_slots, old_slots)) {
      if (name.letters != nullptr) probe(name.key, [](const StoredName&) { return false; }) = name;
    }
  });
}

void NameTable::identify(std::span<RawEdges> pieces) {
  for (Shard& shard : shards_) shard.arriving = 0;
  for (RawEdges& piece : pieces) {
    while (piece.names.batches_begun < ceil_div(piece.names.entries.size(), kNameBatch) + 2)
      look_up(piece.names);
    for (const NameList::Unknown& name : piece.names.unknown) ++shards_[name.shard].arriving;
  }
  if (shard_slots_needed() != shard_slots_) resize(shard_slots_needed());
  parallel_for(kShards, threads_, [&](std::size_t shard, int) {
    for (RawEdges& piece : pieces) take_in(shard, piece.names);
  });
  parallel_for(pieces.size(), threads_, [&](std::size_t piece, int) {
    for (std::uint64_t& id : pieces[piece].ids) id = pieces[piece].names.entries[id].key;
  });
}

bool NameTable::full() const {
  const std::uint64_t needed = shard_slots_needed();
  const std::uint64_t slots = shard_slots_ + (needed != shard_slots_ ? needed : 0);
  return names_ > INT32_MAX || letter_bytes_ + slots * kShards * sizeof(StoredName) > most_bytes_;
}

std::span<const StoredName> NameTable::sort() {
  std::size_t kept = 0;
  for (const StoredName& slot : slots_.span()) {
    if (slot.letters != nullptr) slots_[kept++] = slot;
  }
  sort_names(slots_.span().first(kept), threads_);
  return slots_.span().first(kept);
}

}  // namespace pagerank::detail
