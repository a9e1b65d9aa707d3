#pragma once

#include <filesystem>

#include "ranks/placement.hpp"

namespace coppice {

/// Decides, without MPI, which of a launcher's processes carries out a command. Of those that name one output
/// folder, the first to come does, and the others wait until it has finished. Processes that name different
/// folders each carry out their own command.
class FolderTurn {
 public:
  /// Waits while another process has its turn. Throws OutputError.
  FolderTurn(const std::filesystem::path& folder, const Placement& placement);
  FolderTurn(const FolderTurn&) = delete;
  FolderTurn& operator=(const FolderTurn&) = delete;
  ~FolderTurn();

  /// False if another process has carried out the command.
  [[nodiscard]] bool is_mine() const { return is_mine_; }

 private:
  int descriptor_ = -1;
  bool is_mine_ = false;
};

}  // namespace coppice
