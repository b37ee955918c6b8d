#pragma once

#include <cstddef>
#include <functional>

namespace pagerank::detail {

/// Runs `work(item, worker)` for every item below `count`, each worker taking the next free one.
/// `worker` is below `threads`, and 0 on the calling thread. If items throw, the rest are skipped
/// and the error of the lowest item is rethrown.
void parallel_for(std::size_t count, int threads,
                  const std::function<void(std::size_t item, int worker)>& work);

}  // namespace pagerank::detail
