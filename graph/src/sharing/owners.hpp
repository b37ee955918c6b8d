#pragma once

#include <algorithm>
#include <vector>

#include "base/src/range.hpp"

namespace pagerank::detail {

/// Owners tells which process owns which nodes, and how that falls on the chunks of sources.
struct Owners {
  /// These are the first node of each process, and then the number of nodes.
  std::vector<std::uint64_t> first_nodes;
  std::uint64_t chunk_nodes;
  std::size_t self;

  [[nodiscard]] std::size_t count() const { return first_nodes.size() - 1; }
  [[nodiscard]] std::size_t of(std::uint64_t node) const {
    return std::ranges::upper_bound(first_nodes, node) - first_nodes.begin() - 1;
  }
  [[nodiscard]] Range nodes_of(std::size_t process) const {
    return {first_nodes[process], first_nodes[process + 1]};
  }
  [[nodiscard]] Range chunk(std::uint64_t index) const {
    return {index * chunk_nodes, std::min(first_nodes.back(), (index + 1) * chunk_nodes)};
  }
  /// Returns the chunks that start among the process's nodes.
  [[nodiscard]] Range chunks_of(std::size_t process) const {
    return {ceil_div(first_nodes[process], chunk_nodes),
            ceil_div(first_nodes[process + 1], chunk_nodes)};
  }
  [[nodiscard]] bool all_own(Range nodes) const {
    return nodes_of(self).overlap(nodes).size() == nodes.size();
  }
};

}  // namespace pagerank::detail
