// A vector over nodes has one interface, whether it lives in memory or on disk.
#pragma once

#include <memory>
#include <span>
#include <string>

#include "base/src/buffer.hpp"
#include "base/src/file.hpp"
#include "base/src/range.hpp"

namespace pagerank::detail {

/// A Column has one value for each index of a range, in memory or on disk. Copies share the values.
/// Threads may use disjoint parts at once. Each `scratch` is touched only for a column on disk.
template <class T>
class Column {
 public:
  static constexpr std::uint64_t kPartSize = 32 * kKiB;

  Column() = default;
  explicit Column(Range range) : range_(range), memory_(range.size()) {}
  Column(Range range, Buffer<T> memory) : range_(range), memory_(std::move(memory)) {}
  Column(Range range, const std::shared_ptr<File>& file)
      : range_(range), source_(file), file_(file.get()) {}
  /// Makes a column that can only be read.
  Column(Range range, std::shared_ptr<const ByteSource> source)
      : range_(range), source_(std::move(source)) {}

  static Column create(Range range, bool on_disk, const std::string& work_dir) {
    return on_disk ? Column(range, File::scratch(work_dir)) : Column(range);
  }

  [[nodiscard]] Range range() const { return range_; }
  [[nodiscard]] bool in_memory() const { return !source_; }
  [[nodiscard]] std::uint64_t resident_bytes() const { return memory_.size() * sizeof(T); }
  /// Returns null unless the column is a scratch file.
  [[nodiscard]] const File* file() const { return file_; }
  /// memory() and at() work only for a column in memory.
  [[nodiscard]] const Buffer<T>& memory() const { return memory_; }
  [[nodiscard]] T* at(std::uint64_t index) const { return memory_.data() + (index - range_.begin); }

  /// Returns the place to put new values for `part`, before they are handed to write().
  std::span<T> stage(Range part, Buffer<T>& scratch) const {
    return in_memory() ? std::span(at(part.begin), part.size()) : scratch.room(part.size());
  }

  std::span<T> read(Range part, Buffer<T>& scratch) const {
    const std::span<T> values = stage(part, scratch);
    if (!in_memory()) copy(part, values.data());
    return values;
  }

  void copy(Range part, T* into) const {
    if (in_memory()) return void(std::copy_n(at(part.begin), part.size(), into));
    source_->read(offset(part.begin), std::as_writable_bytes(std::span(into, part.size())));
  }

  void write(std::uint64_t first, std::span<const T> values) const {
    if (!in_memory()) {
      file_->write(offset(first), std::as_bytes(values));
    } else if (values.data() != at(first)) {
      std::copy(values.begin(), values.end(), at(first));
    }
  }

  [[nodiscard]] T get(std::uint64_t index) const {
    if (in_memory()) return *at(index);
    T value{};
    source_->read(offset(index), writable_bytes_of(value));
    return value;
  }

  /// Calls `visit(first index, values)` for consecutive parts of `whole`.
  template <class Visit>
  void scan(Range whole, Visit&& visit) const {
    Buffer<T> scratch;
    for_each_part(whole, kPartSize,
                  [&](Range part) { visit(part.begin, std::span<const T>(read(part, scratch))); });
  }

 private:
  [[nodiscard]] std::uint64_t offset(std::uint64_t index) const {
    return (index - range_.begin) * sizeof(T);
  }

  Range range_;
  Buffer<T> memory_;
  std::shared_ptr<const ByteSource> source_;
  const File* file_ = nullptr;
};

}  // namespace pagerank::detail
