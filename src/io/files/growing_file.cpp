#include "io/files/growing_file.hpp"

#include "io/files/files.hpp"

namespace coppice {
namespace {

constexpr std::size_t kBufferBytes = 65536;

}  // namespace

GrowingFile::GrowingFile(std::filesystem::path path, std::uint64_t bytes, std::string_view header)
    : path_(std::move(path)) {
  std::error_code error;
  const std::uintmax_t size = std::filesystem::file_size(path_, error);
  bytes_ = !error && size >= bytes ? bytes : 0;
  if (bytes_ == 0) unwritten_ = header;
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
