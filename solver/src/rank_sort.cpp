// Nodes are ordered by a radix sort. The bits of a double that is not negative ascend with it, so
// nodes are dealt into buckets that each take an equal part of the bits' range, and the buckets are
// sorted in turn.
#include "solver/src/rank_sort.hpp"

#include <algorithm>
#include <bit>
#include <vector>

#include "base/src/parallel.hpp"
#include "base/src/radix_sort.hpp"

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
  const std::size_t buckets = ((most - least) >> shift) + 1;
  const auto ends = deal_into_buckets(nodes, std::vector<std::size_t>(buckets), bucket_of);
  parallel_for(buckets, nodes.size() < 16384 ? 1 : threads, [&](std::size_t bucket, int) {
    const std::size_t begin = bucket == 0 ? 0 : ends[bucket - 1];
    sort_by_rank(nodes.subspan(begin, ends[bucket] - begin), 1);
  });
}

}  // namespace pagerank::detail
