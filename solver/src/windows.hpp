// How a sweep gets at the old shares when they are not all in this process's memory.
#pragma once

#include <array>
#include <utility>

#include "graph/src/matrix/matrix.hpp"

namespace pagerank::detail {

/// Shows a vector over all of the nodes a window at a time: whole if it is in memory, in parts if
/// it is on disk or spread over a team. In a team, windows are asked for in ascending order, and
/// the next one travels while the present one is used.
template <class T>
class Windows {
 public:
  struct View {
    Range nodes;
    const T* values = nullptr;

    [[nodiscard]] const T* at(std::uint64_t node) const { return values + (node - nodes.begin); }
  };

  explicit Windows(const Matrix& matrix) : matrix_(matrix), team_(*matrix.team) {}

  /// `column` holds this process's nodes, and must not change until close().
  void open(const Column<T>& column) {
    column_ = &column;
    view_ = {};
    if (team_.size() > 1) request(0);
  }

  const View& covering(std::uint64_t node) {
    if (team_.size() > 1) {
      while (view_.nodes.end <= node) advance();
    } else if (!view_.nodes.contains(node)) {
      const Range nodes = column_->in_memory() ? column_->range() : window_at(node);
      view_ = {nodes, column_->read(nodes, buffers_[0]).data()};
      bytes_read_ += nodes.size() * sizeof(T);
    }
    return view_;
  }

  /// The others still need this process's part of the windows that it did not ask for.
  void close() {
    if (team_.size() > 1) covering(matrix_.nodes() - 1);
  }

  /// Null unless the open column is a scratch file.
  [[nodiscard]] const File* file() const { return column_ != nullptr ? column_->file() : nullptr; }
  std::uint64_t take_bytes_read() { return std::exchange(bytes_read_, 0); }

 private:
  [[nodiscard]] Range window_at(std::uint64_t node) const {
    const std::uint64_t size = matrix_.plan.window_nodes;
    return {node / size * size, std::min(matrix_.nodes(), (node / size + 1) * size)};
  }

  void request(std::uint64_t node) {
    const Range nodes = window_at(node);
    const std::uint64_t first_owner = owner_of(nodes.begin);
    const bool all_own = matrix_.own_nodes().overlap(nodes).size() == nodes.size();
    T* values = all_own ? column_->at(nodes.begin) : buffers_[turn_].room(nodes.size()).data();
    turn_ = 1 - turn_;
    for (std::size_t owner = first_owner; owner <= owner_of(nodes.end - 1); ++owner) {
      const Range part = matrix_.nodes_of(owner).overlap(nodes);
      if (part.empty()) continue;
      const std::span<T> place(values + (part.begin - nodes.begin), part.size());
      if (owner == team_.index() && !all_own) {
        std::copy_n(column_->at(part.begin), part.size(), place.begin());
      }
      team_.start_broadcast(std::as_writable_bytes(place), owner);
    }
    coming_ = {nodes, values};
  }

  [[nodiscard]] std::size_t owner_of(std::uint64_t node) const {
    const auto& cuts = matrix_.first_stripes;
    const std::uint64_t stripe = matrix_.plan.tiling.stripes.part_of(node);
    return std::upper_bound(cuts.begin(), cuts.end(), stripe) - cuts.begin() - 1;
  }

  void advance() {
    team_.finish_broadcasts();
    view_ = coming_;
    bytes_read_ += view_.nodes.size() * sizeof(T);
    if (view_.nodes.end < matrix_.nodes()) request(view_.nodes.end);
  }

  const Matrix& matrix_;
  Team& team_;
  const Column<T>* column_ = nullptr;
  std::array<Buffer<T>, 2> buffers_;
  std::size_t turn_ = 0;
  View view_;
  View coming_;
  std::uint64_t bytes_read_ = 0;
};

}  // namespace pagerank::detail
