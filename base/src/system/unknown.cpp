// This file serves a system of which only POSIX is known, so most measurements have no answer.
#include <sys/statvfs.h>

#include "base/src/system/system.hpp"

namespace pagerank::detail::os {

Bytes free_disk(int descriptor) {
  struct statvfs disk {};
  if (fstatvfs(descriptor, &disk) != 0 || disk.f_blocks == 0) return std::nullopt;
  return std::uint64_t{disk.f_bavail} * disk.f_frsize;
}

Bytes cache_size(int) { return std::nullopt; }
std::optional<std::string> cpu_name() { return std::nullopt; }
Bytes free_memory() { return std::nullopt; }
Bytes peak_memory() { return std::nullopt; }
bool reset_peak_memory() { return false; }
Bytes device_bytes_read() { return std::nullopt; }
bool can_evict() { return false; }
void evict(int) {}
void read_ahead(int, Range) {}
std::optional<std::string> own_path() { return std::nullopt; }
Bytes bytes_of_max_rss(long) { return std::nullopt; }

}  // namespace pagerank::detail::os
