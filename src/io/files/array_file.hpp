#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <map>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "io/files/files.hpp"

namespace coppice {

// HDF5 files of named arrays, whose entries are double, std::int64_t or char. An array NAME consists of parts
// that follow each other, and the dataset NAME_sizes lists their lengths. An array without entries is left
// out. HDF5 keeps checksums of all numbers and of its own records, so a reader checks just what it reads.

/// Writes a file that replaces `path` only in commit(). The members throw OutputError.
class ArrayWriter {
 public:
  /// The file begins with the `header`, in a block that HDF5 leaves to its users. Room for `bytes` of entries
  /// is claimed at once, because HDF5 cannot close a file on a disk that has run full.
  ArrayWriter(const std::filesystem::path& path, std::string header, std::size_t bytes);
  ArrayWriter(const ArrayWriter&) = delete;
  ArrayWriter& operator=(const ArrayWriter&) = delete;
  ~ArrayWriter();

  /// `part(k)` gives the `sizes[k]` entries of each part in turn, so that they need not all exist at once.
  template <class T>
  void add(const std::string& name, const std::vector<std::int64_t>& sizes,
           const std::function<const T*(std::size_t)>& part);
  void add(const std::string& name, std::string_view text);
  /// With `durable`, the file also survives a power cut.
  void commit(bool durable);

 private:
  template <class T>
  void write_dataset(const std::string& name, const std::vector<std::int64_t>& sizes,
                     const std::function<const T*(std::size_t)>& part);

  std::filesystem::path path_;
  std::string header_;
  AtomicFile draft_;
  std::int64_t file_ = -1;  // the handle of HDF5
};

/// Thrown by ArrayReader for a file that is not whole.
struct DamagedArrays {};

/// Reads parts of a file, which stays readable even if another file replaces it.
class ArrayReader {
 public:
  explicit ArrayReader(const std::filesystem::path& path);
  ArrayReader(const ArrayReader&) = delete;
  ArrayReader& operator=(const ArrayReader&) = delete;
  ~ArrayReader();

  /// The length of each part of an array, or nothing if the file lacks that array.
  [[nodiscard]] std::vector<std::int64_t> sizes(const std::string& name);
  /// Reads `count` entries from the entry `first` on.
  template <class T>
  [[nodiscard]] std::vector<T> read(const std::string& name, std::int64_t first, std::int64_t count);
  [[nodiscard]] std::string text(const std::string& name);

 private:
  /// Returns the handle of a dataset, which stays open so that HDF5 keeps its last chunks.
  std::int64_t dataset(const std::string& name);
  [[nodiscard]] std::int64_t length(const std::string& name);

  std::int64_t file_ = -1;
  std::int64_t bytes_ = 0;
  std::map<std::string, std::int64_t> datasets_;
};

}  // namespace coppice
