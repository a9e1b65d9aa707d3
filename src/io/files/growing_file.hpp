#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>

namespace coppice {

/// A table that grows with a run, and that a resumed run cuts back to where it was at the checkpoint. Throws
/// OutputError.
class GrowingFile {
 public:
  /// Goes on after the first `bytes` of the file. A file that is cut short keeps its whole lines, and an
  /// empty one gets its header.
  GrowingFile(std::filesystem::path path, std::uint64_t bytes, std::string_view header);

  /// Whether a file has no line end after these bytes, as when it was edited or only the checkpoint was
  /// copied.
  [[nodiscard]] static bool is_cut_short(const std::filesystem::path& path, std::uint64_t bytes);

  /// Appends rows, and writes the buffer to the file if it is full.
  void add(std::string_view rows);
  /// Appends rows to the buffer only, so that no OutputError can occur.
  void hold(std::string_view rows) { unwritten_ += rows; }
  /// Writes what is waiting, and returns the size of the file.
  std::uint64_t flush();

 private:
  std::filesystem::path path_;
  std::uint64_t bytes_;
  std::string unwritten_;
};

}  // namespace coppice
