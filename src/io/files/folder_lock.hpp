#pragma once

#include <filesystem>

namespace coppice {

/// Keeps other processes out of an output folder, by a lock on its marker file. The system releases the lock
/// when the process ends, however it ends. Throws OutputError.
class FolderLock {
 public:
  /// Locks the marker if it is there. Writes nothing.
  FolderLock(std::filesystem::path folder, const char* marker);
  FolderLock(FolderLock&& other) noexcept;
  FolderLock& operator=(FolderLock&&) = delete;
  ~FolderLock();

  [[nodiscard]] const std::filesystem::path& folder() const { return folder_; }
  [[nodiscard]] bool has_marker() const;

  /// Makes the folder and the marker and locks it, which also proves that they can be written.
  void take();

 private:
  void lock() const;

  std::filesystem::path folder_;
  std::filesystem::path marker_;
  int descriptor_;
};

}  // namespace coppice
