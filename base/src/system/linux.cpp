#include <fcntl.h>
#include <fmt/format.h>
#include <linux/futex.h>
#include <linux/magic.h>
#include <malloc.h>
#include <sched.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/statfs.h>
#include <sys/statvfs.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <cerrno>
#include <climits>
#include <filesystem>
#include <fstream>

#include "base/src/system/cgroup.hpp"
#include "base/src/system/system.hpp"

namespace pagerank::detail::os {
namespace {

/// Returns the text after the colon on the first line that starts with `key`.
std::optional<std::string> proc_field(const char* path, const std::string& key) {
  std::ifstream file(path);
  for (std::string line; std::getline(file, line);) {
    const std::size_t value = line.find_first_not_of(": \t", key.size());
    if (line.starts_with(key) && value != std::string::npos) return line.substr(value);
  }
  return std::nullopt;
}

Bytes if_positive(std::int64_t bytes) { return bytes > 0 ? Bytes(bytes) : std::nullopt; }

Bytes proc_bytes(const char* path, const std::string& key) {
  const std::string kib = proc_field(path, key).value_or("");
  return if_positive(std::strtoll(kib.c_str(), nullptr, 10) * 1024);
}

const Cgroups& own_cgroups() {
  static const Cgroups groups;
  return groups;
}

Bytes listed_cache_size(int wanted_level) {
  for (int index = wanted_level - 1;; ++index) {
    const std::string folder = fmt::format("/sys/devices/system/cpu/cpu0/cache/index{}/", index);
    int level = 0;
    if (!(std::ifstream(folder + "level") >> level)) return std::nullopt;
    if (level != wanted_level) continue;
    std::string type;
    std::int64_t kib = 0;
    std::ifstream(folder + "type") >> type;
    std::ifstream(folder + "size") >> kib;
    if (type != "Instruction") return if_positive(kib * 1024);
  }
}

/// Only GNU's C library tells cache sizes through sysconf(), and on ARM it knows none.
Bytes configured_cache_size([[maybe_unused]] int level) {
#ifdef _SC_LEVEL1_DCACHE_SIZE
  return if_positive(sysconf(level == 1   ? _SC_LEVEL1_DCACHE_SIZE
                             : level == 2 ? _SC_LEVEL2_CACHE_SIZE
                                          : _SC_LEVEL3_CACHE_SIZE));
#else
  return std::nullopt;
#endif
}

bool is_ram(const struct statfs& system) {
  return system.f_type == TMPFS_MAGIC || system.f_type == RAMFS_MAGIC;
}

}  // namespace

Bytes cache_size(int level) {
  // On AMD's processors sysconf() gives the whole package's L3, of which a core can use only a
  // part.
  const Bytes size = level == 3 ? listed_cache_size(level) : configured_cache_size(level);
  if (size) return size;
  return level == 3 ? configured_cache_size(level) : listed_cache_size(level);
}

std::optional<std::string> cpu_name() {
  if (auto name = proc_field("/proc/cpuinfo", "model name")) return name;
  const auto maker = proc_field("/proc/cpuinfo", "CPU implementer");
  const auto part = proc_field("/proc/cpuinfo", "CPU part");
  if (!maker || !part) return std::nullopt;
  return fmt::format("ARM, implementer {}, part {}", *maker, *part);
}

Bytes free_memory() {
  const Bytes machine = proc_bytes("/proc/meminfo", "MemAvailable");
  const Bytes group = own_cgroups().free_memory();
  return machine && group ? std::min(machine, group) : machine ? machine : group;
}

Bytes peak_memory() { return proc_bytes("/proc/self/status", "VmHWM"); }

bool reset_peak_memory() {
  return static_cast<bool>(std::ofstream("/proc/self/clear_refs") << "5" << std::flush);
}

Bytes device_bytes_read() {
  rusage usage{};
  if (getrusage(RUSAGE_SELF, &usage) != 0) return std::nullopt;
  return static_cast<std::uint64_t>(usage.ru_inblock) * 512;
}

Bytes free_disk(int descriptor) {
  struct statvfs disk {};
  if (fstatvfs(descriptor, &disk) != 0 || disk.f_blocks == 0) return std::nullopt;
  return std::uint64_t{disk.f_bavail} * disk.f_frsize;
}

Bytes bytes_of_max_rss(long max_rss) { return if_positive(max_rss * 1024); }

std::optional<std::string> own_path() {
  std::error_code unknown;
  const std::string path = std::filesystem::read_symlink("/proc/self/exe", unknown);
  return unknown ? std::nullopt : std::optional(path);
}

void adopt_orphans() { prctl(PR_SET_CHILD_SUBREAPER, 1); }

std::vector<int> children() {
  std::vector<int> found;
  const std::string own = std::to_string(getpid());
  std::error_code unknown;
  for (const auto& entry : std::filesystem::directory_iterator("/proc", unknown)) {
    const auto process =
        static_cast<int>(std::strtol(entry.path().filename().c_str(), nullptr, 10));
    if (process > 0 && proc_field((entry.path() / "status").c_str(), "PPid") == own)
      found.push_back(process);
  }
  return found;
}

bool can_evict() { return true; }
void evict(int descriptor) { posix_fadvise(descriptor, 0, 0, POSIX_FADV_DONTNEED); }

void read_ahead(int descriptor, Range bytes) {
  // One request is cut down to the device's read-ahead size.
  for_each_part(bytes, kMiB, [&](Range part) {
    posix_fadvise(descriptor, static_cast<off_t>(part.begin), static_cast<off_t>(part.size()),
                  POSIX_FADV_WILLNEED);
  });
}

std::vector<std::uint64_t> affinity_mask() {
  // The call fails while the mask is shorter than the kernel's.
  for (std::size_t words = 16; words <= 1 << 16; words *= 4) {
    std::vector<std::uint64_t> mask(words);
    if (sched_getaffinity(0, words * 8, reinterpret_cast<cpu_set_t*>(mask.data())) == 0)
      return mask;
    if (errno != EINVAL) break;
  }
  return {};
}

std::optional<std::uint64_t> core_quota() { return own_cgroups().cores(); }

bool is_in_ram(int descriptor) {
  struct statfs system {};
  return fstatfs(descriptor, &system) == 0 && is_ram(system);
}

bool is_in_ram(const std::string& path) {
  struct statfs system {};
  return statfs(path.c_str(), &system) == 0 && is_ram(system);
}

int open_unnamed(const std::string& folder, unsigned permissions) {
  return open(folder.c_str(), O_TMPFILE | O_RDWR | O_CLOEXEC, permissions);
}

bool can_name_later() { return access("/proc/self/fd", X_OK) == 0; }

bool give_name(int descriptor, const std::string& path) {
  const std::string handle = fmt::format("/proc/self/fd/{}", descriptor);
  return linkat(AT_FDCWD, handle.c_str(), AT_FDCWD, path.c_str(), AT_SYMLINK_FOLLOW) == 0;
}

bool names_descriptor(const std::string& path) {
  return path.starts_with("/dev/fd/") || path.starts_with("/proc/self/fd/");
}

void prefer_huge_pages(std::span<std::byte> memory) {
  madvise(memory.data(), memory.size(), MADV_HUGEPAGE);
}

void discard_pages(std::span<std::byte> memory) {
  madvise(memory.data(), memory.size(), MADV_DONTNEED);
}

#ifdef __GLIBC__
void trim_heap() { malloc_trim(0); }
void keep_heap_small() { mallopt(M_MMAP_THRESHOLD, 256 * kKiB); }
#else
void trim_heap() {}
void keep_heap_small() {}
#endif

void sleep_on(WaitWord& word, std::uint32_t expected, std::uint32_t bits) {
  syscall(SYS_futex, &word, FUTEX_WAIT_BITSET_PRIVATE, expected, nullptr, nullptr, bits);
}

void wake(WaitWord& word, std::uint32_t bits) {
  syscall(SYS_futex, &word, FUTEX_WAKE_BITSET_PRIVATE, INT_MAX, nullptr, nullptr, bits);
}

std::from_chars_result read_double(const char* first, const char* last, double& value) {
  return std::from_chars(first, last, value);
}

}  // namespace pagerank::detail::os
