// The system clears every page that it hands out, which can take longer than the work that is done
// on it. This heap keeps its pages when they are freed, for the next phase or the next graph.
#pragma once

#include <cstddef>
#include <map>
#include <mutex>
#include <span>

namespace pagerank::detail {

/// A WarmHeap hands out the lowest free place, so it touches few more pages than were ever in use
/// at once. It is thread-safe.
class WarmHeap {
 public:
  /// `memory` starts on a huge page, and must outlive the heap.
  explicit WarmHeap(std::span<std::byte> memory);

  /// Returns memory that is aligned to a cache line, or null if no free place is large enough.
  std::byte* take(std::size_t bytes);
  void give_back(std::byte* place, std::size_t bytes);
  /// Returns to the system every huge page that is wholly free.
  void release_free_pages();

  /// A process must not fork while another of its threads holds this mutex.
  std::mutex mutex;

 private:
  std::byte* start_;
  /// The map leads from the start of each free place to its end.
  std::map<std::size_t, std::size_t> free_;
};

}  // namespace pagerank::detail
