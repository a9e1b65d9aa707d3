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
  /// Goes on after the first `bytes` of the file, or else starts it with its header.
  GrowingFile(std::filesystem::path path, std::uint64_t bytes, std::string_view header);

  void add(std::string_view rows);
  /// Writes what is waiting, and returns the size of the file.
  std::uint64_t flush();

 private:
  std::filesystem::path path_;
  std::uint64_t bytes_;
  std::string unwritten_;
};

}  // namespace coppice
