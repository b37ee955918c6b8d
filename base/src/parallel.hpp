#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <numeric>
#include <span>
#include <vector>

namespace pagerank::detail {

/// Runs `work(item, worker)` for every item below `count`, each worker taking the next free one.
/// `worker` is below `threads`, and 0 on the calling thread. If items throw, the rest are skipped
/// and the error of the lowest item is rethrown.
void parallel_for(std::size_t count, int threads,
                  const std::function<void(std::size_t item, int worker)>& work);

/// Runs parallel_for() over items of unequal sizes. The largest go first, so that the threads end
/// together.
inline void parallel_by_work(std::span<const std::uint64_t> sizes, int threads,
                             const std::function<void(std::size_t item, int worker)>& work) {
  std::vector<std::size_t> order(sizes.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, std::greater(), [&](std::size_t item) { return sizes[item]; });
  parallel_for(order.size(), threads,
               [&](std::size_t turn, int worker) { work(order[turn], worker); });
}

}  // namespace pagerank::detail
