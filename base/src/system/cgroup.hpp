// Cgroups reads the limits that Linux control groups, of version 1 or 2, put on a process.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace pagerank::detail {

class Cgroups {
 public:
  /// Finds the groups that `proc`/cgroup lists, through the mounts in `proc`/mountinfo.
  explicit Cgroups(const std::string& proc = "/proc/self");

  /// Returns the tightest CPU quota, rounded up to whole cores.
  [[nodiscard]] std::optional<std::uint64_t> cores() const;
  /// Returns the least memory that any of the groups has left. A group's page cache counts as free,
  /// since the system can drop it.
  [[nodiscard]] std::optional<std::uint64_t> free_memory() const;

 private:
  // These are the folders of the process's own groups and of their parents, whose limits bind it
  // too.
  std::vector<std::string> cpu_folders_;
  std::vector<std::string> memory_folders_;
};

}  // namespace pagerank::detail
