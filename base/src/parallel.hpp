#pragma once

#include <cstddef>
#include <functional>
#include <numeric>
#include <span>
#include <vector>

#include "base/src/range.hpp"

namespace pagerank::detail {

/// Runs `work(item, worker)` for every item below `count`, each worker taking the next free one.
/// `worker` is below `threads`, and 0 on the calling thread. If items throw, the rest are skipped
/// and the error of the lowest item is rethrown.
void parallel_for(std::size_t count, int threads,
                  const std::function<void(std::size_t item, int worker)>& work);

/// Runs `work(part, worker)` for consecutive parts of `whole`, each at most `step` long.
template <class Work>
void parallel_for_parts(Range whole, std::uint64_t step, int threads, Work work) {
  parallel_for(ceil_div(whole.size(), step), threads, [&](std::size_t item, int worker) {
    work(whole.overlap(Range{item, item + 1}.scaled(step).shifted(whole.begin)), worker);
  });
}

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
