// These functions tell what the machine has, and how much of it this process may use.
#pragma once

#include <cstdint>
#include <optional>

namespace pagerank::detail {

struct Caches {
  std::uint64_t l1 = 0;
  std::uint64_t l2 = 0;
  std::uint64_t l3 = 0;
};

/// Returns the sizes of the data caches in bytes, or common ones where the system does not say.
const Caches& caches();
/// Counts the cores that are online, whether or not this process may use them.
int installed_cores();
/// Counts the cores that the affinity mask and the cgroup's CPU quota leave to this process.
int available_cores();
/// Returns this process's share of the cores, or OMP_NUM_THREADS if that is less. `processes` run
/// on this machine.
int default_threads(int processes);
/// Returns this process's share of what the machine and the cgroup have free, or what its limits on
/// address space and data allow if that is less. `processes` run on this machine.
std::uint64_t available_memory(std::uint64_t processes);

/// Starts a phase whose peak of resident memory is wanted.
void begin_memory_peak();
/// Returns nothing if the system cannot measure the peak, or cannot tell it from an earlier
/// phase's.
std::optional<std::uint64_t> memory_peak();

}  // namespace pagerank::detail
