#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>

namespace coppice {

/// A buffered table that grows during a run. A resumed run cuts the table back to its size at the checkpoint.
/// Throws OutputError.
class GrowingFile {
 public:
  /// Continues after the first `bytes` of the file. A file that is shorter keeps its complete lines, and an
  /// empty file gets the header.
  GrowingFile(std::filesystem::path path, std::uint64_t bytes, std::string_view header);

  /// Whether the first `bytes` of a file are missing or do not end in a line end. That happens if the file
  /// was edited, or if only the checkpoint was copied.
  [[nodiscard]] static bool is_cut_short(const std::filesystem::path& path, std::uint64_t bytes);

  /// Appends rows, and writes the buffer to the file if it is full.
  void add(std::string_view rows);
  /// Appends rows to the buffer only, so that no OutputError can occur.
  void hold(std::string_view rows) { unwritten_ += rows; }
  /// Writes the buffered rows, and returns the size of the file.
  std::uint64_t flush();

 private:
  std::filesystem::path path_;
  std::uint64_t bytes_;
  std::string unwritten_;
};

}  // namespace coppice
