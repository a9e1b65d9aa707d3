#include "runtime/memory.hpp"

#include <sys/resource.h>

#include <algorithm>
#include <atomic>
#include <cmath>
#include <fstream>
#include <new>
#include <optional>
#include <sstream>
#include <string>

namespace coppice {
namespace {

namespace fs = std::filesystem;

/// Reading the limits takes about as long as touching one megabyte of new memory.
constexpr std::size_t kBytesBetweenReadings = std::size_t{16} << 20U;
/// Several processes on one node read the limits more often, since all of them take memory between two
/// readings, but no more often than this.
constexpr std::size_t kMinBytesBetweenReadings = std::size_t{2} << 20U;

std::atomic<int> processes_on_node = 1;

std::size_t bytes_between_readings(int processes) {
  return std::max(kBytesBetweenReadings / processes, kMinBytesBetweenReadings);
}

/// The names of a control group's files.
struct GroupFiles {
  const char* mount;
  const char* limit;
  const char* usage;
  const char* prefix;  // the prefix of the lines of memory.stat that include the groups below
};

constexpr GroupFiles kVersion1{"sys/fs/cgroup/memory", "memory.limit_in_bytes", "memory.usage_in_bytes",
                               "total_"};
constexpr GroupFiles kVersion2{"sys/fs/cgroup", "memory.max", "memory.current", ""};

/// The number after `label` at the start of a line, or the first number of the file if there is no label.
std::optional<double> read_number(const fs::path& file, const std::string& label = "") {
  std::ifstream lines(file);
  for (std::string line; std::getline(lines, line);) {
    double number = 0;
    if (line.starts_with(label) && std::istringstream(line.substr(label.size())) >> number) return number;
  }
  return std::nullopt;
}

void apply_group_limit(const fs::path& folder, const GroupFiles& files, MemoryLimits& limits) {
  const double limit = read_number(folder / files.limit).value_or(HUGE_VAL);
  if (!std::isfinite(limit)) return;
  double used = read_number(folder / files.usage).value_or(0);
  for (const std::string cache : {"active_file ", "inactive_file "})
    used -= read_number(folder / "memory.stat", files.prefix + cache).value_or(0);
  limits = {std::min(limits.total, limit), std::min(limits.available, limit - used)};
}

}  // namespace

MemoryLimits memory_limits(const fs::path& root) {
  const auto of_machine = [&](const char* label) {
    return 1024 * read_number(root / "proc/meminfo", label).value_or(HUGE_VAL);
  };
  MemoryLimits limits{of_machine("MemTotal:"), of_machine("MemAvailable:") + of_machine("SwapFree:")};

  // Each line is NUMBER:CONTROLLERS:PATH, without controllers in version 2. A container may see its own group
  // at the top of the mount, so every folder on the way down counts.
  std::ifstream groups(root / "proc/self/cgroup");
  for (std::string number, controllers, path; std::getline(groups, number, ':') &&
                                              std::getline(groups, controllers, ':') &&
                                              std::getline(groups, path);) {
    if (!controllers.empty() && controllers.find("memory") == std::string::npos) continue;
    const GroupFiles& files = controllers.empty() ? kVersion2 : kVersion1;
    fs::path folder = root / files.mount;
    apply_group_limit(folder, files, limits);
    for (const fs::path& name : fs::path(path).relative_path())
      apply_group_limit(folder /= name, files, limits);
  }
  return limits;
}

void set_processes_on_node(int processes) { processes_on_node = processes; }

double memory_of_process() { return memory_limits().total / processes_on_node; }

double room_of_process() {
  const double room = memory_limits().available / processes_on_node;
  rlimit addresses{};
  if (getrlimit(RLIMIT_AS, &addresses) != 0 || addresses.rlim_cur == RLIM_INFINITY) return room;
  return std::min(room, static_cast<double>(addresses.rlim_cur) -
                            1024 * read_number("/proc/self/status", "VmSize:").value_or(0));
}

void require_memory(std::size_t bytes, const MemoryLimits& limits, int processes) {
  // What is asked for until the next reading must fit too, and as much again for all that is not a field.
  // Ranks grow in step, so all processes may be asking at this moment, and see the same free memory.
  if (2.0 * processes * static_cast<double>(bytes + bytes_between_readings(processes)) > limits.available)
    throw std::bad_alloc();
}

void require_memory(std::size_t bytes) {
  static std::atomic<std::size_t> since_last_reading = 0;
  since_last_reading += bytes;
  if (since_last_reading < bytes_between_readings(processes_on_node)) return;
  since_last_reading = 0;
  require_memory(bytes, memory_limits(), processes_on_node);
}

}  // namespace coppice
