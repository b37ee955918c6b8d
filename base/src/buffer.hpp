// Large arrays get their memory here. It is uninitialised, aligned, and on huge pages.
#pragma once

#include <array>
#include <cstddef>
#include <memory>
#include <mutex>
#include <span>
#include <vector>

#include "base/src/system/cache_line.hpp"

namespace pagerank::detail {

constexpr std::size_t kHugePage = std::size_t{2} << 20;

/// Returns uninitialised memory that is aligned to a cache line, and lies on huge pages if it is
/// large. Two more bytes may be read beyond its end.
std::shared_ptr<std::byte> allocate(std::size_t bytes);

constexpr std::size_t kMostKeptBytes = 32 * kHugePage;

/// Sets whether allocate() may keep up to kMostKeptBytes resident after they were freed. That
/// spares the time of fresh pages, but no memory cap counts it. The last call in the process
/// decides.
void keep_freed_pages(bool keep);

/// Hands freed heap memory back to the system, so that one phase's peak is not the next's floor.
void release_free_memory();

/// A loop that appends to many arrays at once calls this. Stores that miss the cache wait for each
/// other and prefetches do not, which halves the time of a counting sort.
template <class T>
[[gnu::always_inline]] inline void prefetch_behind(const T* written) {
  __builtin_prefetch(written + 4, 1);
}

/// Runs the last pass of a counting sort, which is `put(item, take_place(item))` for each item
/// below `count`. It takes a few places before it stores to any, as loads wait for the addresses of
/// earlier stores.
template <std::size_t kAtOnce = 4, class TakePlace, class Put>
[[gnu::always_inline]] inline void scatter(std::size_t count, TakePlace take_place, Put put) {
  std::size_t item = 0;
  for (; item + kAtOnce <= count; item += kAtOnce) {
    std::array<decltype(take_place(item)), kAtOnce> places;
#pragma GCC unroll 8
    for (std::size_t i = 0; i < kAtOnce; ++i) places[i] = take_place(item + i);
#pragma GCC unroll 8
    for (std::size_t i = 0; i < kAtOnce; ++i) put(item + i, places[i]);
  }
  for (; item < count; ++item) put(item, take_place(item));
}

/// A Buffer is an array that is neither zeroed nor touched until it is used.
template <class T>
class Buffer {
 public:
  Buffer() = default;
  explicit Buffer(std::size_t size) : memory_(allocate(size * sizeof(T))), size_(size) {}

  Buffer(std::shared_ptr<std::byte> memory, std::size_t size)
      : memory_(std::move(memory)), size_(size) {}

  [[nodiscard]] T* data() const { return reinterpret_cast<T*>(memory_.get()); }
  [[nodiscard]] const std::shared_ptr<std::byte>& bytes() const { return memory_; }
  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] std::span<T> span() const { return {data(), size_}; }
  T& operator[](std::size_t index) const { return data()[index]; }

  /// Returns room for `count` items. If the buffer must grow for that, its content is lost.
  std::span<T> room(std::size_t count) {
    if (count > size_) {
      memory_.reset();
      *this = Buffer(count + count / 16);
    }
    return {data(), count};
  }

 private:
  std::shared_ptr<std::byte> memory_;
  std::size_t size_ = 0;
};

/// An Arena packs many allocations of one lifetime onto shared huge pages. It is thread-safe.
class Arena {
 public:
  explicit Arena(std::size_t block_bytes) : block_bytes_(block_bytes) {}
  [[nodiscard]] std::size_t block_bytes() const { return block_bytes_; }
  /// Returns memory that lives as long as the arena.
  std::span<std::byte> take(std::size_t bytes) { return {take_shared(bytes, true).get(), bytes}; }
  /// Returns a buffer within one of the arena's blocks. The block is freed with its last buffer.
  template <class T>
  Buffer<T> take_buffer(std::size_t count) {
    return {take_shared(count * sizeof(T), false), count};
  }

 private:
  std::shared_ptr<std::byte> take_shared(std::size_t bytes, bool kept);

  std::size_t block_bytes_;
  std::mutex mutex_;
  std::vector<std::shared_ptr<std::byte>> kept_blocks_;
  std::shared_ptr<std::byte> block_;
  std::span<std::byte> free_;
};

template <class T>
std::span<const std::byte> bytes_of(const T& value) {
  return std::as_bytes(std::span(&value, 1));
}

template <class T>
std::span<std::byte> writable_bytes_of(T& value) {
  return std::as_writable_bytes(std::span(&value, 1));
}

}  // namespace pagerank::detail
