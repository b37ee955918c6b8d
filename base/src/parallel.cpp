#include "base/src/parallel.hpp"

#include <omp.h>

#include <atomic>
#include <exception>

namespace pagerank::detail {

void parallel_for(std::size_t count, int threads,
                  const std::function<void(std::size_t, int)>& work) {
  if (count <= 1 || threads == 1) {
    for (std::size_t item = 0; item < count; ++item) work(item, 0);
    return;
  }
  std::atomic<std::size_t> next = 0;
  std::exception_ptr error;
  std::size_t failed_item = count;
#pragma omp parallel num_threads(threads)
  for (std::size_t item = next++; item < count; item = next++) {
    try {
      work(item, omp_get_thread_num());
    } catch (...) {
      next = count;
#pragma omp critical(pagerank_error)
      if (item < failed_item) {
        failed_item = item;
        error = std::current_exception();
      }
    }
  }
  if (error) std::rethrow_exception(error);
}

}  // namespace pagerank::detail
