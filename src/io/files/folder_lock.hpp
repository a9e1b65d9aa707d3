#pragma once

#include <filesystem>

namespace coppice {

/// Keeps other processes out of an output folder, by a lock on a marker file in that folder. The operating
/// system releases the lock when the process ends for any reason. Throws OutputError.
class FolderLock {
 public:
  /// Locks the marker file if it exists. Writes nothing.
  FolderLock(std::filesystem::path folder, const char* marker);
  FolderLock(FolderLock&& other) noexcept;
  FolderLock& operator=(FolderLock&&) = delete;
  ~FolderLock();

  [[nodiscard]] const std::filesystem::path& folder() const { return folder_; }
  [[nodiscard]] bool has_marker() const;

  /// Creates the folder and the marker file, and locks the marker. That also proves that the folder can be
  /// written.
  void take();

 private:
  void lock() const;

  std::filesystem::path folder_;
  std::filesystem::path marker_;
  int descriptor_;
};

}  // namespace coppice
