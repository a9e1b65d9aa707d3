#pragma once

#include <cstdio>
#include <filesystem>
#include <string_view>

namespace coppice {

// All functions in this file throw OutputError.

/// `error` is a value of errno.
[[noreturn]] void fail_to_write(const std::filesystem::path& path, int error);

void make_folder(const std::filesystem::path& folder);
/// Waits until the entries of a folder have reached the disk.
void sync_folder(const std::filesystem::path& folder);

/// A file that is written under a temporary name, and replaces `path` only in commit(). Until then, and after
/// any failure, the old file at `path` stays as it is.
class AtomicFile {
 public:
  explicit AtomicFile(std::filesystem::path path);
  AtomicFile(const AtomicFile&) = delete;
  AtomicFile& operator=(const AtomicFile&) = delete;
  ~AtomicFile();

  void write(std::string_view bytes);
  /// Claims room on the disk for this many bytes, for a library that writes to draft_of() by itself.
  void reserve(std::size_t bytes);
  /// Cuts the file to this many bytes.
  void release_beyond(std::size_t bytes);
  /// With `durable`, the file and its name also survive a power cut.
  void commit(bool durable = false);

  /// The temporary name that the file has until commit().
  static std::filesystem::path draft_of(const std::filesystem::path& path);

 private:
  std::filesystem::path path_;
  std::FILE* file_;
};

void write_file(const std::filesystem::path& path, std::string_view bytes, bool durable = false);

/// Cuts a file to `offset` bytes and then appends to the file. After a failure the file has `offset` bytes.
void append_at(const std::filesystem::path& path, std::uintmax_t offset, std::string_view bytes);

}  // namespace coppice
