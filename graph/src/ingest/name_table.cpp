#include "graph/src/ingest/name_table.hpp"

#include <algorithm>
#include <bit>
#include <chrono>
#include <utility>

#include "base/src/hash.hpp"
#include "base/src/parallel.hpp"
#include "base/src/range.hpp"

namespace pagerank::detail {
namespace {

/// A slot is prefetched so many names before its letters, and those as many before their use.
constexpr std::size_t kNamesAhead = 16;

}  // namespace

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
StoredName& NameTable::probe(std::uint32_t hash, Wanted wanted) const {
  StoredName* const slots = &slots_[shard_of(hash) * shard_slots_];
  for (std::uint64_t place = hash;; ++place) {
    StoredName& slot = slots[place & (shard_slots_ - 1)];
    if (slot.letters == nullptr || (slot.key == hash && wanted(slot))) return slot;
  }
}

StoredName& NameTable::slot_of(const NameList& list, const NameList::Entry& entry) const {
  return probe(entry.hash, [&](const StoredName& slot) { return slot.text() == list.text(entry); });
}

std::vector<std::uint32_t> NameTable::look_up(NameList& list) const {
  std::vector<std::uint32_t> unknown;
  const std::span entries(list.entries);
  for (std::size_t i = 0; i < entries.size() + 2 * kNamesAhead; ++i) {
    if (i < entries.size()) {
      const auto hash = static_cast<std::uint32_t>(
          hash_bytes(std::as_bytes(std::span<const char>(list.text(entries[i]))), salt_));
      entries[i].hash = hash;
      __builtin_prefetch(&slots_[shard_of(hash) * shard_slots_ + (hash & (shard_slots_ - 1))]);
    }
    if (const std::size_t next = i - kNamesAhead; next < entries.size()) {
      const StoredName& slot = probe(entries[next].hash, [](const StoredName&) { return true; });
      if (slot.letters != nullptr) {
        __builtin_prefetch(slot.letters);
        __builtin_prefetch(slot.letters + entries[next].length);
      }
    }
    if (const std::size_t now = i - 2 * kNamesAhead; now < entries.size()) {
      const StoredName& slot = slot_of(list, entries[now]);
      entries[now].id = slot.id;
      if (slot.letters == nullptr) unknown.push_back(static_cast<std::uint32_t>(now));
    }
  }
  return unknown;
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

void NameTable::take_in(std::size_t shard, NameList& list, std::span<const std::uint32_t> unknown) {
  for (const std::uint32_t place : unknown) {
    NameList::Entry& entry = list.entries[place];
    if (shard_of(entry.hash) != shard) continue;
    StoredName& slot = slot_of(list, entry);
    if (slot.letters == nullptr)
      slot = {keep(shards_[shard], list.text(entry)), entry.hash, names_++};
    entry.id = slot.id;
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
  std::vector<std::vector<std::uint32_t>> unknown(pieces.size());
  parallel_for(pieces.size(), threads_,
               [&](std::size_t piece, int) { unknown[piece] = look_up(pieces[piece].names); });
  for (Shard& shard : shards_) shard.arriving = 0;
  for (std::size_t piece = 0; piece < pieces.size(); ++piece) {
    for (const std::uint32_t place : unknown[piece])
      ++shards_[shard_of(pieces[piece].names.entries[place].hash)].arriving;
  }
  if (shard_slots_needed() != shard_slots_) resize(shard_slots_needed());
  parallel_for(kShards, threads_, [&](std::size_t shard, int) {
    for (std::size_t piece = 0; piece < pieces.size(); ++piece)
      take_in(shard, pieces[piece].names, unknown[piece]);
  });
  parallel_for(pieces.size(), threads_, [&](std::size_t piece, int) {
    for (std::uint64_t& id : pieces[piece].ids) id = pieces[piece].names.entries[id].id;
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
