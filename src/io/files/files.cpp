#include "io/files/files.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>
#include <utility>

#include "io/errors.hpp"

namespace coppice {

void fail_to_write(const std::filesystem::path& path, int error) {
  throw OutputError(fmt::format(
      "cannot write {}: {}. {} another folder with --output.", path.string(), std::strerror(error),
      error == ENOSPC || error == EDQUOT ? "Free some space, or choose" : "Choose"));
}

void make_folder(const std::filesystem::path& folder) {
  std::error_code error;
  std::filesystem::create_directories(folder, error);
  if (error) fail_to_write(folder, error.value());
}

void sync_folder(const std::filesystem::path& folder) {
  const int descriptor = open(folder.empty() ? "." : folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (descriptor < 0) return;  // a folder that may be written but not read cannot be synced
  const int error = fsync(descriptor) == 0 ? 0 : errno;
  close(descriptor);
  if (error != 0 && error != EINVAL) fail_to_write(folder, error);  // some file systems sync no folders
}

std::filesystem::path AtomicFile::draft_of(const std::filesystem::path& path) {
  return path.parent_path() / ("." + path.filename().string() + ".part");
}

AtomicFile::AtomicFile(std::filesystem::path path)
    : path_(std::move(path)), file_(std::fopen(draft_of(path_).c_str(), "wb")) {
  if (file_ == nullptr) fail_to_write(path_, errno);
}

AtomicFile::~AtomicFile() {
  if (file_ != nullptr) std::fclose(file_);
  std::error_code ignored;
  std::filesystem::remove(draft_of(path_), ignored);
}

void AtomicFile::write(std::string_view bytes) {
  if (std::fwrite(bytes.data(), 1, bytes.size(), file_) != bytes.size()) fail_to_write(path_, errno);
}

/// Some file systems cannot claim room, but the length still meets any limit on the size of files.
void AtomicFile::reserve(std::size_t bytes) {
  const auto length = static_cast<off_t>(bytes);
  if (fallocate(fileno(file_), 0, 0, length) == 0) return;
  if (errno != EOPNOTSUPP || ftruncate(fileno(file_), length) != 0) fail_to_write(path_, errno);
}

void AtomicFile::release_beyond(std::size_t bytes) {
  if (ftruncate(fileno(file_), static_cast<off_t>(bytes)) != 0) fail_to_write(path_, errno);
}

void AtomicFile::commit(bool durable) {
  if (std::fflush(file_) != 0 || (durable && fsync(fileno(file_)) != 0)) fail_to_write(path_, errno);
  if (std::fclose(std::exchange(file_, nullptr)) != 0) fail_to_write(path_, errno);
  if (std::rename(draft_of(path_).c_str(), path_.c_str()) != 0) fail_to_write(path_, errno);
  if (durable) sync_folder(path_.parent_path());
}

void write_file(const std::filesystem::path& path, std::string_view bytes, bool durable) {
  AtomicFile file(path);
  file.write(bytes);
  file.commit(durable);
}

void append_at(const std::filesystem::path& path, std::uintmax_t offset, std::string_view bytes) {
  std::FILE* file = std::fopen(path.c_str(), "ab");
  if (file == nullptr) fail_to_write(path, errno);
  const auto length = static_cast<off_t>(offset);
  bool written = ftruncate(fileno(file), length) == 0 &&
                 std::fwrite(bytes.data(), 1, bytes.size(), file) == bytes.size();
  written = std::fclose(file) == 0 && written;
  if (written) return;
  const int error = errno;
  std::error_code ignored;
  std::filesystem::resize_file(path, offset, ignored);
  fail_to_write(path, error);
}

}  // namespace coppice
