// The limits that Linux control groups, of version 1 or 2, put on a process.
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

  /// The tightest CPU quota, rounded up to whole cores.
  [[nodiscard]] std::optional<std::uint64_t> cores() const;
  /// The least that a group has left. Its page cache counts as free, since the system can drop it.
  [[nodiscard]] std::optional<std::uint64_t> free_memory() const;

 private:
  // The process's own groups and all their parents, whose limits bind it too.
  std::vector<std::string> cpu_folders_;
  std::vector<std::string> memory_folders_;
};

}  // namespace pagerank::detail
