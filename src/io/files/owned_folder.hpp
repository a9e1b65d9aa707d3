#pragma once

#include <filesystem>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "io/files/folder_lock.hpp"

namespace coppice {

/// An output folder that may also hold the user's own files. A marker file says that the files with Coppice's
/// names are earlier output and may be replaced. Without the marker no existing file is touched. Throws
/// OutputError.
class OwnedFolder {
 public:
  /// Takes the lock, and so proves that the folder can be written before anything is removed. Refuses a
  /// folder without a marker that has any of the `names`, unless the folder is `known` to be from an earlier
  /// run.
  OwnedFolder(FolderLock lock, const std::vector<std::string>& names, bool known = false);
  /// Refers to a folder whose lock the first rank holds.
  explicit OwnedFolder(std::filesystem::path path) : path_(std::move(path)) {}
  OwnedFolder(OwnedFolder&&) = default;
  /// Removes the folders that remove_pieces() has left empty.
  ~OwnedFolder();

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }
  [[nodiscard]] std::filesystem::path operator/(const std::string& name) const { return path() / name; }

  /// Removes the files of these names, in their order, except for `spared`.
  void remove(const std::vector<std::string>& names, const std::filesystem::path& spared) const;

  /// The relative path of a numbered file, such as "frames/solution_0003.vtu" for "frames/solution_" and
  /// ".vtu".
  static std::string numbered(const std::string& stem, std::size_t number, const std::string& extension);
  /// Removes the files with consecutive numbers from `first` on. If `list` is given, also removes each
  /// number's folder of pieces and its file with the extension `list`.
  void remove_numbered(const std::string& stem, std::size_t first, const std::string& extension,
                       const std::string& list = "") const;

  /// The name of the file, called a piece, that one rank writes as its part of a frame or a checkpoint.
  static std::string piece(std::size_t rank, const std::string& extension = "");
  /// Removes the pieces in a folder, but keeps the folder until the run ends. On a network file system, a
  /// rank on another node could still see a removed folder, and then fail to write into it.
  void remove_pieces(const std::string& name) const;

 private:
  std::filesystem::path path_;
  std::optional<FolderLock> lock_;
  mutable std::set<std::filesystem::path> emptied_;
};

}  // namespace coppice
