#pragma once

#include <cstddef>
#include <filesystem>

namespace coppice {

/// The tightest of the memory limits of the machine and of all control groups of this process, in bytes.
/// Containers and batch systems set their limits through control groups.
struct MemoryLimits {
  double total;
  double available;  ///< the memory that is unused, or only holds cached files
};

/// Reads /proc and /sys below `root`. A limit that they do not give is infinite.
[[nodiscard]] MemoryLimits memory_limits(const std::filesystem::path& root = "/");

/// How many processes of a run take their memory from this machine. Until this is called, there is one.
void set_processes_on_node(int processes);

/// The part of this machine's memory that each of those processes has.
[[nodiscard]] double memory_of_process();
/// The bytes that this process may still take: its part of the available memory, or what the limit on its
/// address space leaves.
[[nodiscard]] double room_of_process();

/// Throws std::bad_alloc unless this many more bytes fit for each of the processes. Linux grants more memory
/// than it has, and kills the process that then uses it.
void require_memory(std::size_t bytes, const MemoryLimits& limits, int processes = 1);
/// Checks against the current limits, for the processes on this node. The limits are read only once in
/// several megabytes.
void require_memory(std::size_t bytes);

}  // namespace coppice
