#include "base/src/system/cgroup.hpp"

#include <algorithm>
#include <fstream>
#include <sstream>

#include "base/src/range.hpp"

namespace pagerank::detail {
namespace {

struct Mount {
  std::string top_group;  // A container may see only its own part of the tree.
  std::string folder;
  std::string controllers;  // Commas part the controllers' names. Version 2 of cgroups names none.
};

/// mountinfo writes a space as \040, and so on.
std::string without_octal_escapes(const std::string& field) {
  std::string text;
  for (std::size_t i = 0; i < field.size(); ++i) {
    const bool escape = field[i] == '\\' && i + 3 < field.size();
    text += escape ? static_cast<char>(std::strtol(field.substr(i + 1, 3).c_str(), nullptr, 8))
                   : field[i];
    if (escape) i += 3;
  }
  return text;
}

std::vector<Mount> cgroup_mounts(const std::string& mountinfo) {
  std::vector<Mount> mounts;
  std::ifstream file(mountinfo);
  for (std::string line; std::getline(file, line);) {
    const std::size_t dash = line.find(" - cgroup");
    if (dash == std::string::npos) continue;
    std::string unused;
    std::string top_group;
    std::string folder;
    std::istringstream(line) >> unused >> unused >> unused >> top_group >> folder;
    const bool unified = line.substr(dash).starts_with(" - cgroup2");
    mounts.push_back({top_group == "/" ? "" : without_octal_escapes(top_group),
                      without_octal_escapes(folder),
                      unified ? "" : "," + line.substr(line.rfind(' ') + 1) + ","});
  }
  return mounts;
}

/// Version 1 has a tree for each controller, and version 2 one for all that are left.
std::vector<std::string> group_folders(const std::string& controller, const std::string& membership,
                                       const std::vector<Mount>& mounts) {
  const auto serves = [&](const std::string& controllers) {
    return controllers.find("," + controller + ",") != std::string::npos;
  };
  std::vector<std::string> folders;
  std::ifstream file(membership);
  for (std::string line; std::getline(file, line);) {
    const std::size_t first = line.find(':') + 1;
    const std::size_t second = line.find(':', first);
    const bool unified = first == second;
    if (!unified && !serves("," + line.substr(first, second - first) + ",")) continue;
    const std::string group = line.substr(second + 1) + (line.ends_with('/') ? "" : "/");
    for (const Mount& mount : mounts) {
      if (unified ? !mount.controllers.empty() : !serves(mount.controllers)) continue;
      if (!group.starts_with(mount.top_group + "/")) continue;
      const std::string below = group.substr(mount.top_group.size());
      for (std::size_t end = 0; end != std::string::npos; end = below.find('/', end + 1)) {
        folders.push_back(mount.folder + below.substr(0, end + 1));
      }
    }
  }
  return folders;
}

/// Returns nothing if the file is missing or says "max" or -1, which mean no limit.
std::optional<std::uint64_t> number_in(const std::string& path, int skipped_words = 0) {
  std::ifstream file(path);
  for (std::string word; skipped_words > 0; --skipped_words) file >> word;
  std::int64_t number = -1;
  if (!(file >> number) || number < 0) return std::nullopt;
  return number;
}

std::optional<std::uint64_t> tighter(std::optional<std::uint64_t> one,
                                     std::optional<std::uint64_t> other) {
  return one && other ? std::min(one, other) : one ? one : other;
}

std::optional<std::uint64_t> memory_statistic(const std::string& folder, const std::string& name) {
  std::ifstream file(folder + "memory.stat");
  std::string key;
  for (std::uint64_t bytes = 0; file >> key >> bytes;) {
    if (key == name) return bytes;
  }
  return std::nullopt;
}

/// In version 1 only the "total_" entries include the groups below.
std::uint64_t page_cache_bytes(const std::string& folder, const std::string& prefix) {
  return memory_statistic(folder, prefix + "active_file").value_or(0) +
         memory_statistic(folder, prefix + "inactive_file").value_or(0);
}

}  // namespace

Cgroups::Cgroups(const std::string& proc) {
  const std::vector<Mount> mounts = cgroup_mounts(proc + "/mountinfo");
  cpu_folders_ = group_folders("cpu", proc + "/cgroup", mounts);
  memory_folders_ = group_folders("memory", proc + "/cgroup", mounts);
}

std::optional<std::uint64_t> Cgroups::cores() const {
  std::optional<std::uint64_t> least;
  for (const std::string& folder : cpu_folders_) {
    const auto unified = number_in(folder + "cpu.max");
    const auto quota = unified ? unified : number_in(folder + "cpu.cfs_quota_us");
    if (!quota || *quota == 0) continue;
    const std::uint64_t period =
        (unified ? number_in(folder + "cpu.max", 1) : number_in(folder + "cpu.cfs_period_us"))
            .value_or(0);
    if (period != 0) least = tighter(least, ceil_div(*quota, period));
  }
  return least;
}

std::optional<std::uint64_t> Cgroups::free_memory() const {
  constexpr std::uint64_t kUnlimited = std::uint64_t{1} << 62;  // Version 1 writes nearly 2^63.
  std::optional<std::uint64_t> least;
  for (const std::string& folder : memory_folders_) {
    // Above memory.high a group is not killed, but slowed to a crawl.
    const auto unified =
        tighter(number_in(folder + "memory.max"), number_in(folder + "memory.high"));
    // A container may not see the parent that has the limit, which version 1 then passes down.
    const auto limit = unified ? unified
                               : tighter(number_in(folder + "memory.limit_in_bytes"),
                                         memory_statistic(folder, "hierarchical_memory_limit"));
    if (!limit || *limit >= kUnlimited) continue;
    std::uint64_t used =
        number_in(folder + (unified ? "memory.current" : "memory.usage_in_bytes")).value_or(0);
    used -= std::min(used, page_cache_bytes(folder, unified ? "" : "total_"));
    least = tighter(least, *limit - std::min(*limit, used));
  }
  return least;
}

}  // namespace pagerank::detail
