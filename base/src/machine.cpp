#include "base/src/machine.hpp"

#include <omp.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <fstream>

#include "base/src/range.hpp"

namespace pagerank::detail {
namespace {

/// The text after the colon on the first line that starts with `key`.
std::string proc_field(const char* path, const std::string& key) {
  std::ifstream file(path);
  for (std::string line; std::getline(file, line);) {
    const std::size_t value = line.find_first_not_of(": \t", key.size());
    if (line.starts_with(key) && value != std::string::npos) return line.substr(value);
  }
  return {};
}

std::uint64_t proc_bytes(const char* path, const std::string& key) {
  return std::strtoull(proc_field(path, key).c_str(), nullptr, 10) * kKiB;
}

std::uint64_t configured(int name, std::uint64_t fallback) {
  const long value = sysconf(name);
  return value > 0 ? static_cast<std::uint64_t>(value) : fallback;
}

/// On AMD's processors sysconf() gives the whole package's, of which a core can use only a part.
std::uint64_t own_l3_bytes() {
  std::uint64_t kib = 0;
  std::ifstream("/sys/devices/system/cpu/cpu0/cache/index3/size") >> kib;
  return kib != 0 ? kib * kKiB : configured(_SC_LEVEL3_CACHE_SIZE, 8 * kMiB);
}

}  // namespace

const Caches& caches() {
  static const Caches sizes{configured(_SC_LEVEL1_DCACHE_SIZE, 32 * kKiB),
                            configured(_SC_LEVEL2_CACHE_SIZE, 512 * kKiB), own_l3_bytes()};
  return sizes;
}

std::string cpu_name() {
  const std::string name = proc_field("/proc/cpuinfo", "model name");
  return name.empty() ? "unknown" : name;
}

int available_cores() {
  static const int cores = [] {
    auto count = static_cast<std::uint64_t>(omp_get_num_procs());
    std::uint64_t quota = 0;
    std::uint64_t period = 0;
    if (std::ifstream("/sys/fs/cgroup/cpu.max") >> quota >> period && quota > 0 && period > 0) {
      count = std::min(count, ceil_div(quota, period));
    }
    return static_cast<int>(count);
  }();
  return cores;
}

std::uint64_t cgroup_memory_limit(const std::string& membership, const std::string& root) {
  std::uint64_t tightest = 0;
  std::ifstream groups(membership);
  for (std::string line; std::getline(groups, line);) {
    const bool unified = line.starts_with("0::");
    if (!unified && line.find(":memory:") == std::string::npos) continue;
    // A parent's limit binds its children too.
    for (std::string group = line.substr(line.find(':', line.find(':') + 1) + 1);;) {
      std::string path = root;
      path.append(unified ? "" : "/memory").append(group);
      path.append(unified ? "/memory.max" : "/memory.limit_in_bytes");
      std::uint64_t limit = 0;
      if (std::ifstream(path) >> limit && (tightest == 0 || limit < tightest)) tightest = limit;
      const std::size_t parent = group.rfind('/');
      if (parent == std::string::npos) break;
      group.resize(parent);
    }
  }
  return tightest;
}

std::uint64_t available_memory() {
  std::uint64_t bytes = proc_bytes("/proc/meminfo", "MemAvailable");
  if (bytes == 0) bytes = configured(_SC_PHYS_PAGES, kMiB) * configured(_SC_PAGESIZE, 4 * kKiB);
  static const std::uint64_t group_limit = cgroup_memory_limit();
  if (group_limit != 0) bytes = std::min(bytes, group_limit);
  rlimit address_space{};
  if (getrlimit(RLIMIT_AS, &address_space) == 0 && address_space.rlim_cur != RLIM_INFINITY) {
    // Stacks, heaps and alignment take address space that is never resident.
    bytes = std::min<std::uint64_t>(bytes, address_space.rlim_cur / 2);
  }
  return bytes;
}

std::uint64_t device_bytes_read() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return static_cast<std::uint64_t>(usage.ru_inblock) * 512;
}

}  // namespace pagerank::detail
