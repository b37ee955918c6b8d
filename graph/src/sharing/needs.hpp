// This file finds which of the other processes' sources a process's edges come from.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "base/src/buffer.hpp"
#include "graph/src/matrix/edge_types/slab.hpp"
#include "graph/src/sharing/owners.hpp"

namespace pagerank::detail {

/// A Need names the sources that are needed of one chunk and one owner.
struct Need {
  std::size_t owner;
  Range nodes;
  /// The offsets count from the first node. If there are none, all of the nodes are needed.
  std::vector<std::uint16_t> offsets;

  [[nodiscard]] std::uint64_t count() const {
    return offsets.empty() ? nodes.size() : offsets.size();
  }
};

/// Calls `visit(chunk, its slabs, worker)` in parallel. `slabs` are in the order of their sources.
void for_each_chunk_of(std::span<Slab> slabs, const Owners& owners, int threads,
                       const std::function<void(std::uint64_t, std::span<Slab>, int)>& visit);

/// Each thread has its own Renumberer, with its own tables.
class alignas(kCacheLine) Renumberer {
 public:
  /// Rewrites each source offset in the slabs of one chunk to its place among those needed, and
  /// returns those in ascending order.
  std::vector<Need> renumber(const Owners& owners, std::span<const Slab> slabs);

 private:
  /// Lists those of the offsets that are marked, counted from `offsets.begin`.
  [[nodiscard]] std::span<const std::uint16_t> marked_in(Range offsets);

  std::vector<std::uint8_t> marks_;
  std::vector<std::uint16_t> marked_;
  std::vector<std::uint16_t> places_;
};

}  // namespace pagerank::detail
