#include "io/files/owned_folder.hpp"

#include <fmt/format.h>

#include <utility>

#include "io/errors.hpp"
#include "io/files/files.hpp"

namespace coppice {
namespace {

constexpr std::string_view kPiece = "piece_";

bool is_there(const std::filesystem::path& path) {
  std::error_code ignored;
  return std::filesystem::exists(std::filesystem::symlink_status(path, ignored));
}

/// Whether a file name is that of a piece, or the temporary name of a piece that is being written.
bool is_piece(std::string_view name) {
  if (name.starts_with('.')) name.remove_prefix(1);
  return name.starts_with(kPiece) && name.find_first_of("0123456789") == kPiece.size();
}

/// Removes a file and its temporary file. A failure is ignored here, and is reported when the new file is
/// written.
void remove_with_draft(const std::filesystem::path& path) {
  std::error_code ignored;
  if (!std::filesystem::is_directory(path, ignored)) std::filesystem::remove(path, ignored);
  std::filesystem::remove(AtomicFile::draft_of(path), ignored);
}

}  // namespace

OwnedFolder::OwnedFolder(FolderLock lock, const std::vector<std::string>& names, bool known)
    : path_(lock.folder()), lock_(std::move(lock)) {
  for (const std::string& name : names) {
    if (known || !is_there(*this / name) || lock_->has_marker()) continue;
    throw OutputError(
        fmt::format("{} would be replaced, but is not from an earlier run. Move it, or choose another folder "
                    "with --output.",
                    (*this / name).string()));
  }
  lock_->take();
}

OwnedFolder::~OwnedFolder() {
  std::error_code not_empty;
  for (const std::filesystem::path& folder : emptied_) std::filesystem::remove(folder, not_empty);
}

void OwnedFolder::remove(const std::vector<std::string>& names, const std::filesystem::path& spared) const {
  for (const std::string& name : names) {
    std::error_code ignored;
    if (!std::filesystem::equivalent(*this / name, spared, ignored)) remove_with_draft(*this / name);
  }
}

std::string OwnedFolder::numbered(const std::string& stem, std::size_t number, const std::string& extension) {
  return fmt::format("{}{:04}{}", stem, number, extension);
}

/// The files are removed from the last number down, so that an interruption leaves no gap in the numbers.
void OwnedFolder::remove_numbered(const std::string& stem, std::size_t first, const std::string& extension,
                                  const std::string& list) const {
  std::size_t end = first;
  while (is_there(*this / numbered(stem, end, extension)) ||
         (!list.empty() && is_there(*this / numbered(stem, end, ""))))
    ++end;
  for (std::size_t number = end + 1; number-- > first;) {
    remove_with_draft(*this / numbered(stem, number, extension));
    if (list.empty()) continue;
    remove_with_draft(*this / numbered(stem, number, list));
    remove_pieces(numbered(stem, number, ""));
  }
}

std::string OwnedFolder::piece(std::size_t rank, const std::string& extension) {
  return numbered(std::string(kPiece), rank, extension);
}

void OwnedFolder::remove_pieces(const std::string& name) const {
  std::error_code error;
  if (!std::filesystem::is_directory(std::filesystem::symlink_status(*this / name, error))) return;
  std::vector<std::filesystem::path> pieces;
  for (std::filesystem::directory_iterator entry(*this / name, error), end; !error && entry != end;
       entry.increment(error)) {
    if (is_piece(entry->path().filename().string())) pieces.push_back(entry->path());
  }
  for (const std::filesystem::path& file : pieces) std::filesystem::remove(file, error);
  emptied_.insert(*this / name);
}

}  // namespace coppice
