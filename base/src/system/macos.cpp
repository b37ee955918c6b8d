// This file adds what macOS can tell and do beyond posix.cpp.
#include <fcntl.h>
#include <libproc.h>
#include <mach/mach.h>
#include <sys/mman.h>
#include <sys/mount.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/sysctl.h>
#include <unistd.h>

#include <array>

#include "base/src/system/system.hpp"

namespace pagerank::detail::os {
namespace {

/// Some of sysctl's numbers have 32 bits, and fill only the low half of `value`.
Bytes sysctl_bytes(const std::string& name) {
  std::uint64_t value = 0;
  std::size_t size = sizeof value;
  if (sysctlbyname(name.c_str(), &value, &size, nullptr, 0) != 0 || value == 0) return std::nullopt;
  return value;
}

}  // namespace

Bytes cache_size(int level) {
  const std::string name = level == 1 ? "l1dcachesize" : level == 2 ? "l2cachesize" : "l3cachesize";
  // On Apple's processors the plain names describe the slow cores, and level 0 the fast ones.
  const Bytes size = sysctl_bytes("hw.perflevel0." + name);
  if (!size) return sysctl_bytes("hw." + name);
  // The cores of a cluster share their L2 cache, and tiles are sized for one core's part.
  return *size / (level == 2 ? sysctl_bytes("hw.perflevel0.cpusperl2").value_or(1) : 1);
}

Bytes free_disk(int descriptor) {
  // statvfs() counts blocks in 32 bits here, which large volumes outgrow.
  struct statfs disk {};
  if (fstatfs(descriptor, &disk) != 0 || disk.f_blocks == 0) return std::nullopt;
  return disk.f_bavail * disk.f_bsize;
}

std::optional<std::string> cpu_name() {
  std::array<char, 256> name{};
  std::size_t size = name.size() - 1;
  if (sysctlbyname("machdep.cpu.brand_string", name.data(), &size, nullptr, 0) != 0)
    return std::nullopt;
  return name.data();
}

Bytes free_memory() {
  vm_statistics64_data_t pages{};
  mach_msg_type_number_t count = HOST_VM_INFO64_COUNT;
  const mach_port_t host = mach_host_self();
  const kern_return_t status =
      host_statistics64(host, HOST_VM_INFO64, reinterpret_cast<host_info64_t>(&pages), &count);
  mach_port_deallocate(mach_task_self(), host);
  if (status != KERN_SUCCESS) return std::nullopt;
  // External pages are those of files. The speculative ones count as both those and free.
  return (std::uint64_t{pages.free_count} - pages.speculative_count + pages.external_page_count +
          pages.purgeable_count) *
         vm_kernel_page_size;
}

Bytes peak_memory() {
  rusage usage{};
  if (getrusage(RUSAGE_SELF, &usage) != 0) return std::nullopt;
  return bytes_of_max_rss(usage.ru_maxrss);
}

Bytes bytes_of_max_rss(long max_rss) { return max_rss; }

std::optional<std::string> own_path() {
  std::string path(PROC_PIDPATHINFO_MAXSIZE, '\0');
  const int length = proc_pidpath(getpid(), path.data(), PROC_PIDPATHINFO_MAXSIZE);
  return length > 0 ? std::optional(path.substr(0, length)) : std::nullopt;
}

bool reset_peak_memory() { return false; }

Bytes device_bytes_read() {
  rusage_info_v2 usage{};
  if (proc_pid_rusage(getpid(), RUSAGE_INFO_V2, reinterpret_cast<rusage_info_t*>(&usage)) != 0)
    return std::nullopt;
  return usage.ri_diskio_bytesread;
}

bool can_evict() { return true; }

void evict(int descriptor) {
  // F_NOCACHE would leave the pages that are cached already.
  struct stat status {};
  if (fstat(descriptor, &status) != 0) return;
  const auto size = static_cast<std::size_t>(status.st_size);
  void* const pages = mmap(nullptr, size, PROT_READ, MAP_SHARED, descriptor, 0);
  if (pages == MAP_FAILED) return;
  msync(pages, size, MS_INVALIDATE);
  munmap(pages, size);
}

void read_ahead(int descriptor, Range bytes) {
  for_each_part(bytes, 64 * kMiB, [&](Range part) {
    radvisory advice{static_cast<off_t>(part.begin), static_cast<int>(part.size())};
    fcntl(descriptor, F_RDADVISE, &advice);
  });
}

}  // namespace pagerank::detail::os
