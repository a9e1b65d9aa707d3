#pragma once

#include <cstddef>
#include <cstdio>
#include <filesystem>
#include <memory>
#include <optional>

#include "cli/commands.hpp"
#include "ranks/placement.hpp"

namespace coppice {

/// Decides, without MPI, which of a launcher's processes carries out a command. Among the processes that name
/// one output folder, the first to arrive runs the command, and the others wait for its exit status.
/// Processes that name different folders each run their own command.
class FolderTurn {
 public:
  /// Waits while another process has its turn. `command` is a hash that tells commands apart. Throws
  /// OutputError, and InputError if another process has brought a different command to the folder.
  FolderTurn(const std::filesystem::path& folder, Placement placement, std::size_t command);

  /// The exit status of the command if another process has run it. The result is empty if this process must
  /// run the command.
  [[nodiscard]] std::optional<ExitStatus> outcome() const { return outcome_; }
  /// Tells the other processes how the command has ended here.
  void finish(ExitStatus status) const;

 private:
  void read_record(const std::filesystem::path& file, std::size_t command, bool has_waited);
  /// Returns false if the line could not be written.
  [[nodiscard]] bool append(char kind, std::size_t value) const;

  Placement placement_;
  // The record file, which is locked while it is open.
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> record_{nullptr, std::fclose};
  std::optional<ExitStatus> outcome_;
};

}  // namespace coppice
