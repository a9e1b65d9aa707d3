#pragma once

#include <cstddef>
#include <filesystem>

namespace coppice {

/// In bytes, by the machine and by every control group of this process, whichever is least. Containers and
/// batch systems set their limits through control groups.
struct MemoryLimits {
  double total;
  double available;  ///< what is unused, or only holds cached files
};

/// Reads /proc and /sys below `root`. What they do not tell is unlimited.
[[nodiscard]] MemoryLimits memory_limits(const std::filesystem::path& root = "/");

/// Throws std::bad_alloc unless this many more bytes fit. Linux grants more memory than it has, and kills the
/// process that then uses it.
void require_memory(std::size_t bytes, const MemoryLimits& limits);
/// The same by the current limits, which it looks up only once in many megabytes.
void require_memory(std::size_t bytes);

}  // namespace coppice
