// The PartBuilder turns one transposed tile at a time into parts of the in-links.
#pragma once

#include <bit>

#include "graph/src/matrix/building/transpose.hpp"
#include "graph/src/matrix/edge_types/in_links.hpp"

namespace pagerank::detail {

inline Node fresh_bit_for(std::uint64_t nodes) {
  return static_cast<Node>(std::bit_ceil(nodes + 1));
}

class PartBuilder {
 public:
  /// With `backwards`, rows of equal degree run from the last node to the first.
  PartBuilder(const InLinks::Recipe& job, bool backwards, Arena& memory)
      : job_(job), memory_(memory), backwards_(backwards) {}

  /// Cuts the tile into `parts` of about equal work. `earlier` are the nodes of the waves before.
  void build(std::uint64_t tile, Range earlier, std::span<InLinks::Part> parts);

 private:
  template <class T>
  std::span<T> take(std::size_t count) {
    return {reinterpret_cast<T*>(memory_.take(count * sizeof(T)).data()), count};
  }

  InLinks::Part build_part(Range nodes, Range earlier);
  void mark_sources(Range nodes, Range earlier);
  std::size_t order_rows(Range nodes, std::span<std::uint16_t> order) const;
  [[nodiscard]] std::size_t count_hubs(std::span<const std::uint16_t> rows) const;
  std::uint32_t find_runs(std::span<Node> sources);
  void spread_over_lanes(std::span<std::uint16_t> rows);
  InLinks::Slices build_rows(std::span<std::uint16_t> order);
  template <class T, class RowOf>
  void write_slots(const InLinks::Slices& rows, RowOf row_of, T padding, T* out) const;

  TransposedTile links_;
  const InLinks::Recipe& job_;
  Arena& memory_;
  bool backwards_;

  // The members from here on describe the part that is being built.
  bool has_runs_ = false;
  std::size_t first_ = 0;  // This is the part's first node, counted from the start of the tile.
  const std::uint32_t* degrees_ = nullptr;
  Buffer<Node> others_;
  Buffer<std::uint16_t> sorted_rows_;
};

}  // namespace pagerank::detail
