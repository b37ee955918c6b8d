// RawEdges hold edges as a parser finds them, a piece of a file at a time.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstring>
#include <string>
#include <string_view>
#include <vector>

#include "base/src/buffer.hpp"
#include "base/src/range.hpp"
#include "graph/src/ingest/integers.hpp"

namespace pagerank::detail {

/// An Id is what a file calls a node: a name, or else a number.
struct Id {
  Id(std::uint64_t value) : number(value) {}
  explicit Id(std::string_view text) : name(text) {}

  /// Returns a number if the text is one that would be printed just so, and otherwise a name.
  static Id of(std::string_view text);

  std::uint64_t number = 0;
  std::string_view name;
};

/// Compares names without a call, and from their ends, where those with a common start differ.
[[gnu::always_inline]] inline bool are_equal(std::string_view one, std::string_view other) {
  constexpr std::size_t kWord = 8;
  if (one.size() != other.size()) return false;
  if (one.data() == other.data()) return true;
  if (one.size() < kWord) return std::ranges::mismatch(one, other).in1 == one.end();
  for (std::size_t end = one.size(); end > kWord; end -= kWord) {
    if (std::memcmp(&one[end - kWord], &other[end - kWord], kWord) != 0) return false;
  }
  return std::memcmp(one.data(), other.data(), kWord) == 0;
}

/// Throws LineError for what is not text.
void check_name(std::string_view name);

/// A piece's vectors were last read by another core, which must give their lines back before a
/// store can complete.
template <class T>
[[gnu::always_inline]] inline void prefetch_room(const std::vector<T>& values) {
  const std::size_t ahead = std::min(values.size() + 8 * kCacheLine / sizeof(T), values.capacity());
  __builtin_prefetch(values.data() + ahead, 1);
}

class NameTable;
struct StoredName;

/// So many names are looked up together.
constexpr std::size_t kNameBatch = 16;

/// A NameList holds the names in a piece, until the NameTable has given them ids.
class NameList {
 public:
  struct Entry {
    const char* letters;
    std::uint32_t length;
    /// The key is the name's hash while the table looks for it, and then its id.
    std::uint32_t key;

    [[nodiscard]] std::string_view text() const { return {letters, length}; }
  };

  /// Adds a name, and returns its place. `end` is 0 for a source and 1 for a target: either often
  /// repeats the last.
  [[gnu::always_inline]] std::uint64_t add(std::string_view name, std::size_t end) {
    if (!entries.empty() && are_equal(entries[last_[end]].text(), name)) return last_[end];
    append(name);
    return last_[end] = entries.size() - 1;
  }
  /// Names are copied, unless they lie in this text. It must stay put until they have their ids.
  void borrow_from(std::string_view text);
  void borrow_all() { lasting_ = {0, UINT64_MAX}; }
  void clear();

  [[nodiscard]] std::size_t bytes() const { return copied_ + entries.size() * sizeof(Entry); }

  /// The table lacks the name at this place, which belongs into this shard.
  struct Unknown {
    std::uint32_t place;
    std::uint32_t shard;
  };

  std::vector<Entry> entries;
  std::vector<Unknown> unknown;
  /// With a table, look-ups begin when a batch of names is full, so that the waits for memory pass
  /// while the next names are parsed. The table must not change until it identifies the piece.
  const NameTable* table = nullptr;
  /// Each name whose letters are on their way has here the first slot with its hash, or a free one.
  std::array<const StoredName*, kNameBatch> likely_slots{};
  std::size_t batches_begun = 0;

 private:
  void append(std::string_view name);
  const char* copy(std::string_view name);

  Range lasting_;  // Names at these addresses are not copied.
  bool lasting_are_checked_ = false;
  /// No block grows beyond the room that it starts with, so its letters never move.
  std::vector<std::string> blocks_;
  std::size_t copied_ = 0;
  std::array<std::size_t, 2> last_{};
};

/// Threads fill neighbouring RawEdges, so each has its own cache lines.
struct alignas(2 * kCacheLine) RawEdges {
  /// Sources and destinations alternate. A name is given by its place in `names`.
  std::vector<std::uint64_t> ids;
  std::vector<double> weights;
  NameList names;

  /// Both ids are of one kind. `weight` is null if the edges have no weights.
  [[gnu::always_inline]] void add(const Id& source, const Id& destination, const double* weight,
                                  bool mirrored) {
    const bool named = !source.name.empty();
    const bool loops = source.number == destination.number &&
                       (source.name.data() == destination.name.data() || mirrored) &&
                       are_equal(source.name, destination.name);
    const std::uint64_t from = named ? names.add(source.name, 0) : source.number;
    const std::uint64_t to = loops   ? from
                             : named ? names.add(destination.name, 1)
                                     : destination.number;
    append(from, to, weight);
    if (mirrored && !loops) append(to, from, weight);
  }
  [[gnu::flatten]] void append(std::uint64_t from, std::uint64_t to, const double* weight) {
    prefetch_room(ids);
    ids.push_back(from);
    ids.push_back(to);
    if (weight != nullptr) weights.push_back(*weight);
  }
  [[nodiscard]] std::size_t size() const { return ids.size() / 2; }
  [[nodiscard]] EdgeColumns columns() const {
    return {{ids.data(), size(), 2}, {ids.data() + (ids.empty() ? 0 : 1), size(), 2}, weights};
  }
  void clear() {
    ids.clear();
    weights.clear();
    names.clear();
  }
};

std::vector<EdgeColumns> columns_of(std::span<const RawEdges> pieces);

}  // namespace pagerank::detail
