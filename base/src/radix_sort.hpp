// These sorts work in place, and compare few items. For a million that is several times as fast as
// comparing all, which the processor cannot predict.
#pragma once

#include <algorithm>
#include <array>
#include <numeric>
#include <span>

namespace pagerank::detail {

/// Orders the items by `bucket_of(item)`. `ends` is an array or a vector with a 0 for each bucket,
/// and is returned with the place where each bucket ends.
template <class T, class Ends, class BucketOf>
Ends deal_into_buckets(std::span<T> items, Ends ends, BucketOf bucket_of) {
  for (const T& item : items) ++ends[bucket_of(item)];
  Ends unfilled = ends;
  std::exclusive_scan(ends.begin(), ends.end(), unfilled.begin(), std::size_t{0});
  std::partial_sum(ends.begin(), ends.end(), ends.begin());
  // Each swap puts one item into its bucket for good. The item that it displaces waits for the next
  // round, so that no swap depends on the one before, as it would in following cycles.
  for (bool open = true; open;) {
    open = false;
    for (std::size_t bucket = 0; bucket < ends.size(); ++bucket) {
      for (std::size_t place = unfilled[bucket]; place < ends[bucket]; ++place)
        std::swap(items[place], items[unfilled[bucket_of(items[place])]++]);
      open = open || unfilled[bucket] < ends[bucket];
    }
  }
  return ends;
}

/// Sorts by an unsigned key, a byte at a time from the top.
template <class T, class KeyOf>
void radix_sort(std::span<T> items, KeyOf key_of, std::size_t bytes_done = 0) {
  constexpr std::size_t kMostCompared = 64;
  constexpr std::size_t kKeyBytes = sizeof(key_of(items[0]));
  if (bytes_done == kKeyBytes) return;
  if (items.size() <= kMostCompared) return void(std::ranges::sort(items, {}, key_of));
  const auto bucket_of = [&, shift = 8 * (kKeyBytes - 1 - bytes_done)](const T& item) {
    return key_of(item) >> shift & 255;
  };
  std::size_t begin = 0;
  for (const std::size_t end :
       deal_into_buckets(items, std::array<std::size_t, 256>{}, bucket_of)) {
    if (end - begin > 1) radix_sort(items.subspan(begin, end - begin), key_of, bytes_done + 1);
    begin = end;
  }
}

}  // namespace pagerank::detail
