#include "io/files/growing_file.hpp"

#include <fstream>

#include "io/files/files.hpp"

namespace coppice {
namespace {

constexpr std::size_t kBufferBytes = 65536;

/// Returns how many of the first `bytes` of a file belong to complete lines.
std::uint64_t bytes_of_whole_lines(const std::filesystem::path& path, std::uint64_t bytes) {
  std::ifstream file(path, std::ios::binary);
  if (bytes == 0 || file.seekg(static_cast<std::streamoff>(bytes - 1)).get() == '\n') return bytes;
  file.clear();
  file.seekg(0);
  std::uint64_t whole = 0;
  for (std::string line; std::getline(file, line) && !file.eof() && whole + line.size() < bytes;)
    whole += line.size() + 1;
  return whole;
}

}  // namespace

GrowingFile::GrowingFile(std::filesystem::path path, std::uint64_t bytes, std::string_view header)
    : path_(std::move(path)), bytes_(bytes_of_whole_lines(path_, bytes)) {
  if (bytes_ == 0) unwritten_ = header;
}

bool GrowingFile::is_cut_short(const std::filesystem::path& path, std::uint64_t bytes) {
  return bytes_of_whole_lines(path, bytes) < bytes;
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
