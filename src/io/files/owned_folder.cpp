#include "io/files/owned_folder.hpp"

#include <fmt/core.h>

#include <utility>

#include "io/errors.hpp"
#include "io/files/files.hpp"

namespace coppice {
namespace {

bool is_there(const std::filesystem::path& path) {
  std::error_code ignored;
  return std::filesystem::exists(std::filesystem::symlink_status(path, ignored));
}

/// A file that cannot be removed shows when its successor is written.
void remove_with_draft(const std::filesystem::path& path) {
  std::error_code ignored;
  if (!std::filesystem::is_directory(path, ignored)) std::filesystem::remove(path, ignored);
  std::filesystem::remove(AtomicFile::draft_of(path), ignored);
}

}  // namespace

OwnedFolder::OwnedFolder(std::filesystem::path path, const std::string& marker,
                         std::vector<std::string> names, bool known)
    : path_(std::move(path)), names_(std::move(names)) {
  for (const std::string& name : names_) {
    if (known || is_there(path_ / marker) || !is_there(path_ / name)) continue;
    throw OutputError(
        fmt::format("{} would be replaced, but is not from an earlier run. Move it, or choose another folder "
                    "with --output.",
                    (path_ / name).string()));
  }
  make_folder(path_);
  write_file(path_ / marker, "This file lets Coppice replace its own earlier output in this folder.\n");
}

void OwnedFolder::clear(const std::filesystem::path& spared) const {
  for (const std::string& name : names_) {
    std::error_code ignored;
    if (!std::filesystem::equivalent(path_ / name, spared, ignored)) remove_with_draft(path_ / name);
  }
}

std::string OwnedFolder::numbered(const std::string& stem, std::size_t number, const std::string& extension) {
  return fmt::format("{}{:04}{}", stem, number, extension);
}

/// From the last one down, so that an interruption leaves the run of numbers unbroken.
void OwnedFolder::remove_numbered(const std::string& stem, std::size_t first,
                                  const std::string& extension) const {
  std::size_t end = first;
  while (is_there(path_ / numbered(stem, end, extension))) ++end;
  for (std::size_t number = end + 1; number-- > first;)
    remove_with_draft(path_ / numbered(stem, number, extension));
}

}  // namespace coppice
