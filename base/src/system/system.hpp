// This header declares all that differs between operating systems. The build takes linux.cpp and
// cgroup.cpp, or else posix.cpp with either macos.cpp or unknown.cpp.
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

// Only some systems support the first group of functions. The others return nothing, or false.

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
/// Returns how much was fetched from storage devices for this process, read-ahead included.
Bytes device_bytes_read();
bool can_evict();
/// Drops a file from the page cache, as far as it is written out.
void evict(int descriptor);
void read_ahead(int descriptor, Range bytes);

/// Returns the room that is left for this user on the disk that holds the file.
Bytes free_disk(int descriptor);
/// Returns the path of the running program.
std::optional<std::string> own_path();
/// Converts `ru_maxrss`, whose unit differs between systems.
Bytes bytes_of_max_rss(long max_rss);

// The remaining functions do what Linux does better than POSIX.

/// Returns a bit for each core that this process may run on, or no words if there is no such mask.
std::vector<std::uint64_t> affinity_mask();
/// Tells how many cores' worth of time the process may take, if that is limited.
std::optional<std::uint64_t> core_quota();

/// Tells whether the file lies on a file system, such as tmpfs, that is known to have no device
/// behind it.
bool is_in_ram(int descriptor);
bool is_in_ram(const std::string& path);
/// Opens a new file that has no name in the folder. Returns -1 if the system or the file system has
/// no such files.
int open_unnamed(const std::string& folder, unsigned permissions);
bool can_name_later();
/// Gives a name to a file from open_unnamed(). Returns false, and sets errno, if that fails.
bool give_name(int descriptor, const std::string& path);
/// Tells whether the path is a folder's entry for an open descriptor, as /dev/fd/3 is.
bool names_descriptor(const std::string& path);

void prefer_huge_pages(std::span<std::byte> memory);
/// Takes whole mapped pages out of the resident memory. Their content is lost.
void discard_pages(std::span<std::byte> memory);
/// trim_heap() has the allocator hand back what is free now. After keep_heap_small(), the allocator
/// hands back each large block as it is freed.
void trim_heap();
void keep_heap_small();

/// From now on, a descendant of this process whose parent ends becomes its child.
void adopt_orphans();
/// Returns the ids of this process's children, or none if the system cannot list them.
std::vector<int> children();

using WaitWord = std::atomic<std::uint32_t>;
/// Sleeps only if `word` is `expected`. A wake() that shares one of the `bits` ends the sleep, and
/// any other may. Change the word before you call wake().
void sleep_on(WaitWord& word, std::uint32_t expected, std::uint32_t bits = UINT32_MAX);
void wake(WaitWord& word, std::uint32_t bits = UINT32_MAX);

/// Works like std::from_chars, which some standard libraries have only for integers.
std::from_chars_result read_double(const char* first, const char* last, double& value);

}  // namespace pagerank::detail::os
