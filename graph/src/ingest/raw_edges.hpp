// RawEdges hold edges as a parser finds them, a piece of a file at a time.
#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "base/src/buffer.hpp"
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

/// Throws LineError for what is not text.
void check_name(std::string_view name);

/// A NameList keeps copies of the names in a piece, until the NameTable has given them ids.
class NameList {
 public:
  struct Entry {
    std::uint32_t offset;
    std::uint32_t length;
    std::uint32_t hash;
    std::uint32_t id;
  };

  /// Adds a name, and returns its place. `end` is 0 for a source and 1 for a target: either often
  /// repeats the last.
  std::uint64_t add(std::string_view name, std::size_t end);
  void clear();

  [[nodiscard]] std::string_view text(const Entry& entry) const {
    return {&letters_[entry.offset], entry.length};
  }
  [[nodiscard]] std::size_t bytes() const {
    return letters_.size() + entries.size() * sizeof(Entry);
  }

  std::vector<Entry> entries;

 private:
  std::string letters_;
  std::array<std::size_t, 2> last_{};
};

/// Threads fill neighbouring RawEdges, so each has its own cache lines.
struct alignas(2 * kCacheLine) RawEdges {
  /// Sources and destinations alternate. A name is given by its place in `names`.
  std::vector<std::uint64_t> ids;
  std::vector<double> weights;
  NameList names;

  /// Both ids are of one kind. `weight` is null if the edges have no weights.
  void add(Id source, Id destination, const double* weight, bool mirrored);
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
