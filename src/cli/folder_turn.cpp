#include "cli/folder_turn.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <fstream>
#include <map>

#include "io/files/files.hpp"

namespace coppice {
namespace {

/// Each process that comes to a folder adds a line with its job and its rank to this file.
constexpr const char* kArrivals = ".coppice-launch";

/// A script may send several commands to one folder. The n-th arrival of a rank belongs to the n-th command,
/// so the last arrival of this rank is the first for its command if no rank had come as often before.
bool has_come_first(const std::filesystem::path& file, const Placement& placement) {
  std::map<int, int> arrivals;
  int commands = 0;
  bool first = false;
  std::ifstream lines(file);
  std::string job;
  for (int rank = 0; lines >> job >> rank;) {
    if (job != placement.job) continue;
    const int command = ++arrivals[rank];
    if (rank == placement.rank) first = command > commands;
    commands = std::max(commands, command);
  }
  return first || !arrivals.contains(placement.rank);  // a damaged file must not keep all from the work
}

}  // namespace

FolderTurn::FolderTurn(const std::filesystem::path& folder, const Placement& placement) {
  make_folder(folder);
  const std::filesystem::path file = folder / kArrivals;
  descriptor_ = open(file.c_str(), O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC | O_NOFOLLOW, 0666);
  if (descriptor_ < 0) fail_to_write(file, errno);
  flock(descriptor_, LOCK_EX);  // without locks the order of the lines still decides, but no process waits
  const std::string line = fmt::format("{} {}\n", placement.job, placement.rank);
  if (const ssize_t written = write(descriptor_, line.data(), line.size()); written != std::ssize(line)) {
    const int error = written < 0 ? errno : ENOSPC;
    close(descriptor_);
    fail_to_write(file, error);
  }
  is_mine_ = has_come_first(file, placement);
}

FolderTurn::~FolderTurn() { close(descriptor_); }

}  // namespace coppice
