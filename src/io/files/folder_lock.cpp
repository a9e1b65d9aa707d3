#include "io/files/folder_lock.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>
#include <unistd.h>

#include <cerrno>
#include <utility>

#include "io/errors.hpp"
#include "io/files/files.hpp"

namespace coppice {
namespace {

// Network file systems lock only files that are open for writing.
constexpr int kOpenFlags = O_RDWR | O_CLOEXEC | O_NOFOLLOW;

}  // namespace

FolderLock::FolderLock(std::filesystem::path folder, const char* marker)
    : folder_(std::move(folder)), marker_(folder_ / marker), descriptor_(open(marker_.c_str(), kOpenFlags)) {
  try {
    if (descriptor_ >= 0) lock();
  } catch (const OutputError&) {
    close(descriptor_);
    throw;
  }
}

FolderLock::FolderLock(FolderLock&& other) noexcept
    : folder_(std::move(other.folder_)),
      marker_(std::move(other.marker_)),
      descriptor_(std::exchange(other.descriptor_, -1)) {}

FolderLock::~FolderLock() {
  if (descriptor_ < 0) return;
  // Closing the file would not release the lock if the calling program has forked a child.
  flock(descriptor_, LOCK_UN);
  close(descriptor_);
}

bool FolderLock::has_marker() const { return access(marker_.c_str(), F_OK) == 0; }

void FolderLock::take() {
  make_folder(folder_);
  if (descriptor_ < 0) descriptor_ = open(marker_.c_str(), kOpenFlags | O_CREAT, 0666);
  if (descriptor_ < 0) fail_to_write(marker_, errno);
  lock();
  constexpr std::string_view kText =
      "This file lets Coppice replace its own earlier output in this folder.\n";
  const ssize_t written = pwrite(descriptor_, kText.data(), kText.size(), 0);
  if (written != std::ssize(kText)) fail_to_write(marker_, written < 0 ? errno : ENOSPC);
}

/// A file system without locks reports an error other than EWOULDBLOCK. The run then continues without a
/// lock.
void FolderLock::lock() const {
  if (flock(descriptor_, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK) return;
  throw OutputError(fmt::format(
      "{} is in use by another run of Coppice. Wait for it to end, or choose another folder with --output.",
      folder_.string()));
}

}  // namespace coppice
