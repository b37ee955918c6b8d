// Through Windows a sweep gets at the old shares when they are not all in this process's memory.
#pragma once

#include <optional>
#include <utility>

#include "solver/src/share_exchange.hpp"

namespace pagerank::detail {

/// Shows a vector over all of the nodes a window at a time: whole if it is in memory, in parts if
/// it is on disk. In a team it shows the slots instead, which must be asked for in ascending order.
template <class T>
class Windows {
 public:
  explicit Windows(const Matrix& matrix) : matrix_(matrix) {
    if (matrix.sharing) exchange_.emplace(matrix);
  }

  /// `column` holds this process's nodes, and must not change until close().
  void open(const Column<T>& column) {
    column_ = &column;
    view_ = {};
    if (exchange_) exchange_->open(column);
  }

  const Window<T>& covering(std::uint64_t node) {
    if (view_.nodes.contains(node)) return view_;
    if (exchange_) {
      view_ = exchange_->covering(node);
    } else if (column_->in_memory()) {
      view_ = {column_->range(), column_->memory().data()};
    } else {
      view_ = read(window_at(node));
    }
    bytes_read_ += view_.nodes.size() * sizeof(T);
    return view_;
  }

  void close() {
    if (exchange_) exchange_->close();
  }

  /// Returns null unless the open column is a scratch file.
  [[nodiscard]] const File* file() const { return column_ != nullptr ? column_->file() : nullptr; }
  std::uint64_t take_bytes_read() { return std::exchange(bytes_read_, 0); }

 private:
  /// From a warm page cache reading is copying, which threads can share. A part is as large as a
  /// kernel's task, so it often lands in the cache of the thread that then wants it.
  Window<T> read(Range nodes) {
    T* const values = buffer_.room(nodes.size()).data();
    parallel_for_parts(nodes, kOffsetSpan, matrix_.threads(), [&](Range part, int) {
      column_->copy(part, values + (part.begin - nodes.begin));
    });
    return {nodes, values};
  }

  [[nodiscard]] Range window_at(std::uint64_t node) const {
    const std::uint64_t size = matrix_.plan.window_nodes;
    return {node / size * size, std::min(matrix_.nodes(), (node / size + 1) * size)};
  }

  const Matrix& matrix_;
  std::optional<ShareExchange<T>> exchange_;
  const Column<T>* column_ = nullptr;
  Buffer<T> buffer_;
  Window<T> view_;
  std::uint64_t bytes_read_ = 0;
};

}  // namespace pagerank::detail
