#include "base/src/warm_heap.hpp"

#include <algorithm>

#include "base/src/buffer.hpp"
#include "base/src/range.hpp"
#include "base/src/system/system.hpp"

namespace pagerank::detail {

WarmHeap::WarmHeap(std::span<std::byte> memory)
    : start_(memory.data()), free_{{0, memory.size()}} {}

std::byte* WarmHeap::take(std::size_t bytes) {
  bytes = round_up(bytes, kCacheLine);
  const std::lock_guard lock(mutex);
  const auto fitting = std::ranges::find_if(
      free_, [bytes](const auto& place) { return place.second - place.first >= bytes; });
  if (fitting == free_.end()) return nullptr;
  auto rest = free_.extract(fitting);
  std::byte* const taken = start_ + rest.key();
  rest.key() += bytes;
  if (rest.key() != rest.mapped()) free_.insert(std::move(rest));
  return taken;
}

void WarmHeap::give_back(std::byte* place, std::size_t bytes) {
  const std::size_t begin = place - start_;
  std::size_t end = begin + round_up(bytes, kCacheLine);
  const std::lock_guard lock(mutex);
  auto next = free_.lower_bound(begin);
  if (next != free_.end() && next->first == end) {
    end = next->second;
    next = free_.erase(next);
  }
  if (next != free_.begin() && std::prev(next)->second == begin) {
    std::prev(next)->second = end;
  } else {
    free_.emplace_hint(next, begin, end);
  }
}

void WarmHeap::release_free_pages() {
  const std::lock_guard lock(mutex);
  for (const auto& [begin, end] : free_) {
    const std::size_t first = round_up(begin, kHugePage);
    const std::size_t last = end / kHugePage * kHugePage;
    if (first < last) os::discard_pages({start_ + first, last - first});
  }
}

}  // namespace pagerank::detail
