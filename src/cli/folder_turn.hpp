#pragma once

#include <cstddef>
#include <cstdio>
#include <filesystem>
#include <memory>
#include <optional>

#include "cli/commands.hpp"
#include "ranks/placement.hpp"

namespace coppice {

/// Decides, without MPI, which of a launcher's processes carries out a command. Of those that name one output
/// folder, the first to come does, and the others wait for its exit status. Processes that name different
/// folders each carry out their own command.
class FolderTurn {
 public:
  /// Waits while another process has its turn. `command` is a hash that tells commands apart. Throws
  /// OutputError, and InputError if another process has brought a different command to the folder.
  FolderTurn(const std::filesystem::path& folder, Placement placement, std::size_t command);

  /// Nothing if the command is left to this process. Otherwise, how it has ended in another process.
  [[nodiscard]] std::optional<ExitStatus> outcome() const { return outcome_; }
  /// Tells the other processes how the command has ended here.
  void finish(ExitStatus status) const;

 private:
  void read_record(const std::filesystem::path& file, std::size_t command, bool has_waited);
  /// Returns false if the line could not be written.
  [[nodiscard]] bool append(char kind, std::size_t value) const;

  Placement placement_;
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> record_{nullptr, std::fclose};  // locked while it is open
  std::optional<ExitStatus> outcome_;
};

}  // namespace coppice
