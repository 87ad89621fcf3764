/// @file
/// The memory that the processes of a job may use on this node. POSIX.
#pragma once

#include <unistd.h>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <fstream>
#include <limits>
#include <string>

namespace meron::detail {

/// The lowest limit in `file` of a control group and of those above it. A container mounts its own
/// group as the top, where the folders of `group` do not exist.
inline double lowest_limit(const std::filesystem::path& mount, std::filesystem::path group,
                           const char* file) {
  double lowest = std::numeric_limits<double>::max();
  for (group = group.relative_path();; group = group.parent_path()) {
    std::uint64_t bytes = 0;
    if (std::ifstream(mount / group / file) >> bytes) {  // "max" is no number, and no limit
      lowest = std::min(lowest, static_cast<double>(bytes));
    }
    if (group.empty()) return lowest;
  }
}

/// The limit that a batch system or a container has set through Linux's control groups.
inline double control_group_memory(const std::filesystem::path& root = "/") {
  const std::filesystem::path mount = root / "sys/fs/cgroup";
  double lowest = std::numeric_limits<double>::max();
  std::ifstream groups(root / "proc/self/cgroup");
  for (std::string line; std::getline(groups, line);) {  // number:controllers:group
    const std::size_t first = line.find(':');
    const std::size_t second = line.find(':', first + 1);
    if (second == std::string::npos) continue;
    const std::string controllers = line.substr(first + 1, second - first - 1);
    const std::string group = line.substr(second + 1);
    if (controllers.empty()) {  // version 2
      lowest = std::min(lowest, lowest_limit(mount, group, "memory.max"));
    } else if (controllers.find("memory") != std::string::npos) {
      lowest = std::min(lowest, lowest_limit(mount / controllers, group, "memory.limit_in_bytes"));
    }
  }
  return lowest;
}

inline double node_memory() {
  const double installed =
      static_cast<double>(::sysconf(_SC_PHYS_PAGES)) * static_cast<double>(::sysconf(_SC_PAGESIZE));
  return std::min(installed, control_group_memory());
}

}  // namespace meron::detail
