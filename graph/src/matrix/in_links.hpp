// A second packing of each tile, by destination, for graphs whose old ranks can be fetched at
// random from the cache. A sum then stays in a register, and an edge costs no store.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "base/src/buffer.hpp"
#include "graph/src/matrix/batch.hpp"

namespace pagerank::detail {

class InLinks {
 public:
  /// Destinations that are summed side by side, to hide the latency of each one's additions.
  static constexpr std::uint32_t kLanes = 8;

  /// Destinations come by falling in-degree, so that a group of kLanes has nearly equal degrees.
  /// A group's sources are interleaved as far as its smallest degree, and then each lane's rest
  /// follows. A last, smaller group has only rests. Every lane is in source order.
  struct Tile {
    std::span<const std::uint16_t> destinations;
    const std::uint32_t* degrees;
    const Node* sources;
    std::uint64_t edges;
  };

  static std::uint64_t bytes_for(std::uint64_t nodes, std::uint64_t edges) {
    return nodes * 6 + edges * sizeof(Node);
  }

  InLinks(const Batch& batch, const Partition& tiles, int threads);
  [[nodiscard]] Tile tile(std::uint64_t index) const;

 private:
  void pack(const Batch& batch, std::uint64_t tile);

  Partition tiles_;
  std::vector<std::uint64_t> first_edges_;
  Buffer<std::uint16_t> destinations_;
  Buffer<std::uint32_t> degrees_;
  Buffer<Node> sources_;
};

}  // namespace pagerank::detail
