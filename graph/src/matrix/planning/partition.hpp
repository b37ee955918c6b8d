// Nodes are cut into blocks, and blocks into tiles.
#pragma once

#include <cstdint>

#include "base/src/hash.hpp"
#include "base/src/range.hpp"

namespace pagerank::detail {

/// Cuts nodes into consecutive parts of `width / divisor` nodes. The fraction lets one rule give
/// "exactly k parts", "n nodes a part" and the even subdivision of either.
class Partition {
 public:
  Partition() = default;
  /// The arguments must satisfy 1 <= divisor <= width <= nodes.
  Partition(std::uint64_t nodes, std::uint64_t width, std::uint64_t divisor)
      : nodes_(nodes),
        width_(width),
        divisor_(divisor),
        count_((nodes - 1) * divisor / width + 1),
        bias_(width == divisor ? 1 : 0),
        reciprocal_(width == divisor
                        ? UINT64_MAX
                        : static_cast<std::uint64_t>((Uint128{divisor} << 64) / width) + 1) {}

  static Partition into(std::uint64_t nodes, std::uint64_t parts) { return {nodes, nodes, parts}; }
  static Partition by_size(std::uint64_t nodes, std::uint64_t size) {
    return {nodes, std::min(size, nodes), 1};
  }

  [[nodiscard]] std::uint64_t nodes() const { return nodes_; }
  [[nodiscard]] std::uint64_t width() const { return width_; }
  [[nodiscard]] std::uint64_t divisor() const { return divisor_; }
  [[nodiscard]] std::uint64_t count() const { return count_; }
  [[nodiscard]] std::uint64_t largest() const { return ceil_div(width_, divisor_); }

  [[nodiscard]] std::uint64_t begin(std::uint64_t part) const {
    return part >= count_ ? nodes_ : ceil_div(part * width_, divisor_);
  }
  [[nodiscard]] Range range(std::uint64_t part) const { return {begin(part), begin(part + 1)}; }
  [[nodiscard]] Range range(Range parts) const { return {begin(parts.begin), begin(parts.end)}; }

  /// Returns node * divisor / width, exact for 32-bit nodes, at the cost of one multiplication.
  [[nodiscard]] std::uint32_t part_of(std::uint64_t node) const {
    return static_cast<std::uint32_t>((Uint128{node + bias_} * reciprocal_) >> 64);
  }

  bool operator==(const Partition&) const = default;

 private:
  std::uint64_t nodes_ = 0;
  std::uint64_t width_ = 1;
  std::uint64_t divisor_ = 1;
  std::uint64_t count_ = 0;
  std::uint64_t bias_ = 0;
  std::uint64_t reciprocal_ = 0;
};

/// An edge is two 16-bit offsets, so no tile, and no slab's sources, span more nodes than this.
constexpr std::uint64_t kOffsetSpan = 1 << 16;

/// A Tiling has the stripes, and within each the tiles, which are runs of destinations whose sums
/// stay in cache.
struct Tiling {
  Tiling() = default;
  Tiling(const Partition& stripe_partition, std::uint64_t tiles_in_stripe)
      : stripes(stripe_partition),
        tiles(stripes.nodes(), stripes.width(), stripes.divisor() * tiles_in_stripe),
        tiles_per_stripe(tiles_in_stripe) {}

  /// Tells whether numbers from a file describe a tiling.
  static bool possible(std::uint64_t nodes, std::uint64_t width, std::uint64_t divisor,
                       std::uint64_t tiles_in_stripe) {
    return nodes <= kMaxNodes && width <= nodes && divisor >= 1 && divisor <= width &&
           (divisor == 1 || width == nodes) && tiles_in_stripe >= 1 &&
           tiles_in_stripe <= width / divisor &&
           ceil_div(width, divisor * tiles_in_stripe) <= kOffsetSpan;
  }

  [[nodiscard]] Range tiles_of(Range stripe_run) const {
    return {std::min(stripe_run.begin * tiles_per_stripe, tiles.count()),
            std::min(stripe_run.end * tiles_per_stripe, tiles.count())};
  }
  [[nodiscard]] std::uint64_t stripe_of(std::uint64_t tile) const {
    return tile / tiles_per_stripe;
  }

  Partition stripes;
  Partition tiles;
  std::uint64_t tiles_per_stripe = 1;
};

}  // namespace pagerank::detail
