#include "io/files/growing_file.hpp"

#include <fstream>

#include "io/files/files.hpp"

namespace coppice {
namespace {

constexpr std::size_t kBufferBytes = 65536;

/// The bytes up to the last line end of a file.
std::uint64_t bytes_of_whole_lines(const std::filesystem::path& path) {
  std::ifstream file(path, std::ios::binary);
  std::uint64_t bytes = 0;
  for (std::string line; std::getline(file, line) && !file.eof();) bytes += line.size() + 1;
  return bytes;
}

}  // namespace

GrowingFile::GrowingFile(std::filesystem::path path, std::uint64_t bytes, std::string_view header)
    : path_(std::move(path)), bytes_(bytes) {
  if (is_cut_short(path_, bytes)) bytes_ = bytes_of_whole_lines(path_);
  if (bytes_ == 0) unwritten_ = header;
}

bool GrowingFile::is_cut_short(const std::filesystem::path& path, std::uint64_t bytes) {
  std::error_code error;
  const std::uintmax_t size = std::filesystem::file_size(path, error);
  return (error ? 0 : size) < bytes;
}

void GrowingFile::add(std::string_view rows) {
  unwritten_ += rows;
  if (unwritten_.size() > kBufferBytes) flush();
}

std::uint64_t GrowingFile::flush() {
  append_at(path_, bytes_, unwritten_);
  bytes_ += unwritten_.size();
  unwritten_.clear();
  return bytes_;
}

}  // namespace coppice
