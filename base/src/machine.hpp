// What the machine has, and how much of it this process may use.
#pragma once

#include <cstdint>
#include <optional>

namespace pagerank::detail {

struct Caches {
  std::uint64_t l1 = 0;
  std::uint64_t l2 = 0;
  std::uint64_t l3 = 0;
};

/// Data cache sizes in bytes; common ones where the system does not say.
const Caches& caches();
/// Whichever of them this process may use.
int installed_cores();
/// Honours the affinity mask and the cgroup's CPU quota.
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
