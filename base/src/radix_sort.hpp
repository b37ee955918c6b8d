#pragma once

#include <algorithm>
#include <array>
#include <span>

namespace pagerank::detail {

/// Sorts in place by an unsigned key, a byte at a time from the top. For a million items that is
/// several times as fast as comparing them, which the processor cannot predict.
template <class T, class KeyOf>
void radix_sort(std::span<T> items, KeyOf key_of, std::size_t bytes_done = 0) {
  constexpr std::size_t kMostCompared = 64;
  constexpr std::size_t kKeyBytes = sizeof(key_of(items[0]));
  if (bytes_done == kKeyBytes) return;
  if (items.size() <= kMostCompared) return void(std::ranges::sort(items, {}, key_of));
  const auto bucket_of = [&, shift = 8 * (kKeyBytes - 1 - bytes_done)](const T& item) {
    return key_of(item) >> shift & 255;
  };
  std::array<std::size_t, 256> ends{};
  for (const T& item : items) ++ends[bucket_of(item)];
  std::array<std::size_t, 256> unfilled{};
  for (std::size_t bucket = 1; bucket < ends.size(); ++bucket)
    ends[bucket] += unfilled[bucket] = ends[bucket - 1];
  // Each swap puts one item into its bucket for good. The item that it displaces waits for the next
  // round, so that no swap depends on the one before.
  for (std::size_t bucket = 0, begin = 0; bucket < ends.size(); begin = ends[bucket++]) {
    while (unfilled[bucket] < ends[bucket]) {
      for (std::size_t place = unfilled[bucket]; place < ends[bucket]; ++place)
        std::swap(items[place], items[unfilled[bucket_of(items[place])]++]);
    }
    if (ends[bucket] - begin > 1)
      radix_sort(items.subspan(begin, ends[bucket] - begin), key_of, bytes_done + 1);
  }
}

}  // namespace pagerank::detail
