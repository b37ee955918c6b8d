// Nodes are ordered by a radix sort. The bits of a double that is not negative ascend with it, so
// nodes are dealt into buckets that each take an equal part of the bits' range, and the buckets are
// sorted in turn.
#include "solver/src/rank_sort.hpp"

#include <algorithm>
#include <bit>
#include <numeric>
#include <vector>

#include "base/src/parallel.hpp"

namespace pagerank::detail {

void sort_by_rank(std::span<RankedNode> nodes, int threads) {
  constexpr std::size_t kFewNodes = 48;
  if (nodes.size() <= kFewNodes) return std::sort(nodes.begin(), nodes.end(), kBetter);
  const auto key = [](const RankedNode& node) {
    return ~std::bit_cast<std::uint64_t>(node.rank + 0.0);
  };
  std::uint64_t least = UINT64_MAX;
  std::uint64_t most = 0;
  for (const RankedNode& node : nodes) {
    least = std::min(least, key(node));
    most = std::max(most, key(node));
  }
  if (least == most) return std::sort(nodes.begin(), nodes.end(), kBetter);

  const int bits = std::min(11, 62 - std::countl_zero(std::uint64_t{nodes.size()}));
  const int shift = std::max(0, 64 - std::countl_zero(most - least) - bits);
  const auto bucket_of = [&](const RankedNode& node) { return (key(node) - least) >> shift; };
  std::vector<std::size_t> starts(((most - least) >> shift) + 2);
  for (const RankedNode& node : nodes) ++starts[bucket_of(node) + 1];
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  // Each swap puts one node in its bucket. None waits for the last, as it would in following
  // cycles.
  std::vector<std::size_t> next = starts;
  const std::size_t buckets = starts.size() - 1;
  for (bool open = true; std::exchange(open, false);) {
    for (std::size_t bucket = 0; bucket < buckets; ++bucket) {
      for (std::size_t i = next[bucket]; i < starts[bucket + 1]; ++i)
        std::swap(nodes[i], nodes[next[bucket_of(nodes[i])]++]);
      open = open || next[bucket] < starts[bucket + 1];
    }
  }
  parallel_for(buckets, nodes.size() < 16384 ? 1 : threads, [&](std::size_t bucket, int) {
    sort_by_rank(nodes.subspan(starts[bucket], starts[bucket + 1] - starts[bucket]), 1);
  });
}

}  // namespace pagerank::detail
