#include "base/src/machine.hpp"

#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <bit>
#include <chrono>
#include <cstdlib>

#include "base/src/system/system.hpp"

namespace pagerank::detail {
namespace {

std::uint64_t configured(int name, std::uint64_t fallback) {
  const long value = sysconf(name);
  return value > 0 ? static_cast<std::uint64_t>(value) : fallback;
}

std::uint64_t measure_free_memory() {
  if (const os::Bytes bytes = os::free_memory()) return *bytes;
    // Where the system does not say, a plan counts on half of all.
#ifdef _SC_PHYS_PAGES
  if (const std::uint64_t pages = configured(_SC_PHYS_PAGES, 0); pages != 0)
    return pages * configured(_SC_PAGESIZE, 0) / 2;
#endif
  return 1024 * kMiB;
}

std::uint64_t earlier_peak = 0;

/// Measuring takes longer than ranking a small graph. So an answer serves for as long as it would
/// take to fill a tenth of that memory at 10 GB/s.
std::uint64_t free_memory() {
  using Clock = std::chrono::steady_clock;
  static std::atomic<std::uint64_t> bytes = 0;
  static std::atomic<Clock::time_point> good_until{};
  const Clock::time_point now = Clock::now();
  if (now >= good_until.load()) {
    bytes = measure_free_memory();
    good_until = now + std::chrono::nanoseconds(bytes / 100);
  }
  return bytes;
}

}  // namespace

const Caches& caches() {
  static const Caches sizes{os::cache_size(1).value_or(32 * kKiB),
                            os::cache_size(2).value_or(512 * kKiB),
                            os::cache_size(3).value_or(8 * kMiB)};
  return sizes;
}

int installed_cores() {
  static const auto cores = static_cast<int>(configured(_SC_NPROCESSORS_ONLN, 1));
  return cores;
}

int available_cores() {
  std::uint64_t allowed = 0;
  for (const std::uint64_t word : os::affinity_mask()) allowed += std::popcount(word);
  if (allowed == 0) allowed = installed_cores();
  static const std::optional<std::uint64_t> quota = os::core_quota();
  return static_cast<int>(std::min(allowed, quota.value_or(allowed)));
}

int default_threads(int processes) {
  int threads = std::max(1, available_cores() / processes);
  for (const char* name : {"OMP_NUM_THREADS", "OMP_THREAD_LIMIT"}) {
    // In a list such as "4,2", the first number is for the outermost loops.
    const char* text = std::getenv(name);
    const long limit = text != nullptr ? std::strtol(text, nullptr, 10) : 0;
    if (limit > 0 && limit < threads) threads = static_cast<int>(limit);
  }
  return threads;
}

std::uint64_t available_memory(std::uint64_t processes) {
  std::uint64_t bytes = free_memory() / processes;
  for (const auto resource : {RLIMIT_AS, RLIMIT_DATA}) {
    rlimit limit{};
    // Stacks, heaps and alignment count against both, although they are never resident.
    if (getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY)
      bytes = std::min<std::uint64_t>(bytes, limit.rlim_cur / 2);
  }
  return bytes;
}

void begin_memory_peak() {
  earlier_peak = os::reset_peak_memory() ? 0 : os::peak_memory().value_or(0);
}

std::optional<std::uint64_t> memory_peak() {
  const os::Bytes peak = os::peak_memory();
  return peak > earlier_peak ? peak : std::nullopt;
}

}  // namespace pagerank::detail
