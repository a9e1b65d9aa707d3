#include "io/files/array_file.hpp"

#include <hdf5.h>

#include <algorithm>
#include <cerrno>
#include <mutex>
#include <numeric>
#include <type_traits>
#include <utility>

namespace coppice {
namespace {

static_assert(std::is_same_v<hid_t, std::int64_t>);

/// The smallest block for a header that HDF5 allows.
constexpr hsize_t kHeaderBlock = 512;
/// A chunk has one checksum, and is read as a whole. Four chunks of this many entries fit into HDF5's cache.
constexpr hsize_t kChunkEntries = 1 << 15;
/// HDF5's own records take less than this many bytes, and less than this fraction of the entries.
constexpr std::size_t kBytesOfRecords = std::size_t{32} << 10U;
constexpr std::size_t kEntriesPerRecord = 100;

/// Lets one thread at a time into HDF5, and keeps HDF5 from printing its errors meanwhile.
class Hdf5Scope {
 public:
  Hdf5Scope() {
    H5Eget_auto2(H5E_DEFAULT, &print_, &data_);
    H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
  }
  Hdf5Scope(const Hdf5Scope&) = delete;
  Hdf5Scope& operator=(const Hdf5Scope&) = delete;
  ~Hdf5Scope() { H5Eset_auto2(H5E_DEFAULT, print_, data_); }

 private:
  static inline std::recursive_mutex mutex;
  std::scoped_lock<std::recursive_mutex> lock_{mutex};
  H5E_auto2_t print_ = nullptr;
  void* data_ = nullptr;
};

/// Owns any kind of handle. A call with a handle that could not be made fails, so only the last call of a
/// sequence needs a check.
class Handle {
 public:
  explicit Handle(hid_t id) : id_(id) {}
  Handle(const Handle&) = delete;
  Handle& operator=(const Handle&) = delete;
  ~Handle() { H5Idec_ref(id_); }
  operator hid_t() const { return id_; }  // NOLINT(google-explicit-constructor)

 private:
  hid_t id_;
};

template <class T>
hid_t type_of() {
  return std::is_same_v<T, double> ? H5T_NATIVE_DOUBLE
         : std::is_same_v<T, char> ? H5T_NATIVE_UINT8
                                   : H5T_NATIVE_INT64;
}

/// The format of HDF5 1.10 is the first with checksums of all records. A run has a lock on its folder, and
/// the file systems of many clusters refuse HDF5's own locks.
hid_t file_access() {
  const hid_t access = H5Pcreate(H5P_FILE_ACCESS);
  H5Pset_libver_bounds(access, H5F_LIBVER_V110, H5F_LIBVER_V110);
  H5Pset_file_locking(access, false, true);
  return access;
}

/// Calls H5Dread or H5Dwrite for `count` entries of a dataset from the entry `first` on.
template <class T, class Transfer>
bool transfer_range(Transfer transfer, hid_t dataset, hsize_t first, hsize_t count, T* values) {
  const Handle in_file(H5Dget_space(dataset)), in_memory(H5Screate_simple(1, &count, nullptr));
  return H5Sselect_hyperslab(in_file, H5S_SELECT_SET, &first, nullptr, &count, nullptr) >= 0 &&
         transfer(dataset, type_of<std::remove_const_t<T>>(), in_memory, in_file, H5P_DEFAULT, values) >= 0;
}

void require_written(bool succeeded, const std::filesystem::path& path) {
  if (!succeeded) fail_to_write(path, errno != 0 ? errno : EIO);
}

void require_whole(bool condition) {
  if (!condition) throw DamagedArrays();
}

}  // namespace

/// Without the times of its objects, the same arrays give the same file.
ArrayWriter::ArrayWriter(const std::filesystem::path& path, std::string header, std::size_t bytes)
    : path_(path), header_(std::move(header)), draft_(path) {
  draft_.reserve(kBytesOfRecords);
  const Hdf5Scope scope;
  const Handle creation(H5Pcreate(H5P_FILE_CREATE));
  H5Pset_userblock(creation, kHeaderBlock);
  H5Pset_obj_track_times(creation, false);
  file_ = H5Fcreate(AtomicFile::draft_of(path).c_str(), H5F_ACC_TRUNC, creation, Handle(file_access()));
  require_written(file_ >= 0, path_);
  try {
    draft_.reserve(kBytesOfRecords + bytes + bytes / kEntriesPerRecord);
  } catch (...) {
    H5Fclose(file_);
    throw;
  }
}

ArrayWriter::~ArrayWriter() {
  const Hdf5Scope scope;
  if (file_ >= 0) H5Fclose(file_);
}

/// All chunks are equally long, so they are sized to leave little of the last one unused.
template <class T>
void ArrayWriter::write_dataset(const std::string& name, const std::vector<std::int64_t>& sizes,
                                const std::function<const T*(std::size_t)>& part) {
  const hsize_t total = std::reduce(sizes.begin(), sizes.end());
  const hsize_t chunks = (total + kChunkEntries - 1) / kChunkEntries, chunk = (total + chunks - 1) / chunks;
  const Hdf5Scope scope;
  const Handle creation(H5Pcreate(H5P_DATASET_CREATE)), space(H5Screate_simple(1, &total, nullptr));
  H5Pset_chunk(creation, 1, &chunk);
  H5Pset_fletcher32(creation);
  H5Pset_obj_track_times(creation, false);
  const Handle dataset(
      H5Dcreate2(file_, name.c_str(), type_of<T>(), space, H5P_DEFAULT, creation, H5P_DEFAULT));
  for (hsize_t k = 0, first = 0; k < sizes.size(); first += sizes[k++]) {
    if (sizes[k] > 0) require_written(transfer_range(H5Dwrite, dataset, first, sizes[k], part(k)), path_);
  }
  require_written(H5Dflush(dataset) >= 0, path_);
}

template <class T>
void ArrayWriter::add(const std::string& name, const std::vector<std::int64_t>& sizes,
                      const std::function<const T*(std::size_t)>& part) {
  if (std::reduce(sizes.begin(), sizes.end()) == 0) return;
  write_dataset<T>(name, sizes, part);
  write_dataset<std::int64_t>(name + "_sizes", {std::ssize(sizes)},
                              [&](std::size_t) { return sizes.data(); });
}

void ArrayWriter::add(const std::string& name, std::string_view text) {
  write_dataset<char>(name, {std::ssize(text)}, [&](std::size_t) { return text.data(); });
}

void ArrayWriter::commit(bool durable) {
  hsize_t bytes = 0;
  {
    const Hdf5Scope scope;
    require_written(H5Fflush(file_, H5F_SCOPE_LOCAL) >= 0 && H5Fget_filesize(file_, &bytes) >= 0, path_);
    require_written(H5Fclose(std::exchange(file_, -1)) >= 0, path_);
  }
  draft_.release_beyond(bytes);
  draft_.write(header_);
  draft_.commit(durable);
}

ArrayReader::ArrayReader(const std::filesystem::path& path) {
  std::error_code ignored;
  bytes_ = static_cast<std::int64_t>(std::filesystem::file_size(path, ignored));
  const Hdf5Scope scope;
  file_ = H5Fopen(path.c_str(), H5F_ACC_RDONLY, Handle(file_access()));
  require_whole(file_ >= 0);
}

ArrayReader::~ArrayReader() {
  const Hdf5Scope scope;
  for (const auto& entry : datasets_) H5Dclose(entry.second);
  H5Fclose(file_);
}

hid_t ArrayReader::dataset(const std::string& name) {
  if (const auto found = datasets_.find(name); found != datasets_.end()) return found->second;
  const hid_t opened = H5Dopen2(file_, name.c_str(), H5P_DEFAULT);
  require_whole(opened >= 0);
  return datasets_[name] = opened;
}

/// No dataset has more entries than the file has bytes, which bounds what a reader allocates.
std::int64_t ArrayReader::length(const std::string& name) {
  const Hdf5Scope scope;
  const Handle space(H5Dget_space(dataset(name)));
  const hssize_t entries = H5Sget_simple_extent_npoints(space);
  require_whole(H5Sget_simple_extent_ndims(space) == 1 && 0 <= entries && entries <= bytes_);
  return entries;
}

std::vector<std::int64_t> ArrayReader::sizes(const std::string& name) {
  const Hdf5Scope scope;
  const htri_t exists = H5Lexists(file_, name.c_str(), H5P_DEFAULT);
  require_whole(exists >= 0);
  if (exists == 0) return {};
  const std::vector<std::int64_t> parts = read<std::int64_t>(name + "_sizes", 0, length(name + "_sizes"));
  std::int64_t left = length(name);
  for (const std::int64_t size : parts) require_whole(0 <= size && size <= left), left -= size;
  require_whole(left == 0);
  return parts;
}

template <class T>
std::vector<T> ArrayReader::read(const std::string& name, std::int64_t first, std::int64_t count) {
  if (count == 0) return {};
  const Hdf5Scope scope;
  require_whole(first + count <= length(name));
  std::vector<T> values(count);
  require_whole(transfer_range(H5Dread, dataset(name), first, count, values.data()));
  return values;
}

std::string ArrayReader::text(const std::string& name) {
  const std::vector<char> letters = read<char>(name, 0, length(name));
  return {letters.begin(), letters.end()};
}

template void ArrayWriter::add(const std::string&, const std::vector<std::int64_t>&,
                               const std::function<const double*(std::size_t)>&);
template void ArrayWriter::add(const std::string&, const std::vector<std::int64_t>&,
                               const std::function<const std::int64_t*(std::size_t)>&);
template std::vector<double> ArrayReader::read(const std::string&, std::int64_t, std::int64_t);
template std::vector<std::int64_t> ArrayReader::read(const std::string&, std::int64_t, std::int64_t);

}  // namespace coppice
