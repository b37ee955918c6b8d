// All that differs between operating systems. The build takes linux.cpp and cgroup.cpp, or else
// posix.cpp with either macos.cpp or unknown.cpp.
#pragma once

#include <atomic>
#include <charconv>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "base/src/range.hpp"
#include "base/src/system/cache_line.hpp"

namespace pagerank::detail::os {

// What only some systems can tell or do. The others answer with nothing, or with false.

using Bytes = std::optional<std::uint64_t>;

/// Returns the size of the data cache at level 1, 2 or 3.
Bytes cache_size(int level);
std::optional<std::string> cpu_name();
/// Returns the memory that this process could still take, page cache included.
Bytes free_memory();
/// Returns the peak of resident memory since the process began or reset_peak_memory() last
/// succeeded.
Bytes peak_memory();
bool reset_peak_memory();
/// What was fetched from storage devices for this process, read-ahead included.
Bytes device_bytes_read();
bool can_evict();
/// Drops a file from the page cache, as far as it is written out.
void evict(int descriptor);
void read_ahead(int descriptor, Range bytes);

/// What is left for this user on the disk that holds the file.
Bytes free_disk(int descriptor);
/// The file of the running program.
std::optional<std::string> own_path();
/// Converts `ru_maxrss`, whose unit differs between systems.
Bytes bytes_of_max_rss(long max_rss);

// What Linux does better than POSIX.

/// A bit for each core that this process may run on. Empty if there is no such mask.
std::vector<std::uint64_t> affinity_mask();
/// Tells how many cores' worth of time the process may take, if that is limited.
std::optional<std::uint64_t> core_quota();

/// Tells whether its file system, such as tmpfs, is known to have no device behind it.
bool is_in_ram(int descriptor);
bool is_in_ram(const std::string& path);
/// A new file without a name in the folder. -1 if the system or the file system has none.
int open_unnamed(const std::string& folder, unsigned permissions);
bool can_name_later();
/// Gives such a file a name. False, with errno, if that fails.
bool give_name(int descriptor, const std::string& path);
/// Tells whether the path is a folder's entry for an open descriptor, as /dev/fd/3 is.
bool names_descriptor(const std::string& path);

void prefer_huge_pages(std::span<std::byte> memory);
/// Takes whole mapped pages out of the resident memory. Their content is lost.
void discard_pages(std::span<std::byte> memory);
/// Has the allocator hand back what is free now, or from now on each large block as it is freed.
void trim_heap();
void keep_heap_small();

/// From now on, a descendant of this process whose parent ends becomes its child.
void adopt_orphans();
/// The process ids of its children. Empty if the system cannot list them.
std::vector<int> children();

using WaitWord = std::atomic<std::uint32_t>;
/// Returns at once unless `word` is `expected`. A wake-up that shares a bit ends the sleep, and
/// others may. Change the word before you wake.
void sleep_on(WaitWord& word, std::uint32_t expected, std::uint32_t bits = UINT32_MAX);
void wake(WaitWord& word, std::uint32_t bits = UINT32_MAX);

/// It works like std::from_chars, which some standard libraries have only for integers.
std::from_chars_result read_double(const char* first, const char* last, double& value);

}  // namespace pagerank::detail::os
