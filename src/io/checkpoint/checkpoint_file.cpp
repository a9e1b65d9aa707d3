#include "io/checkpoint/checkpoint_file.hpp"

#include <zlib.h>

#include <fstream>
#include <utility>

#include "io/text/text.hpp"
#include "physics/point_state.hpp"
#include "results/variables.hpp"

namespace coppice {
namespace {

constexpr std::size_t kMaxBytesOfOlderFormats = std::size_t{8} << 30U;
constexpr const char* kRecordArray = "record";

/// An array with a part for each level or each state. It is the list of the vectors that hold those parts.
template <class T>
using Parts = std::vector<std::vector<T>*>;

template <class Owner, class T>
Parts<T> parts_of(const std::vector<Owner*>& owners, std::vector<T> Owner::* member) {
  return transformed(owners, [&](Owner* owner) { return &(owner->*member); });
}

/// Calls `visit(name, parts)` for each array that has the same number of entries for every element.
template <class Visit>
void for_each_array_of_elements(const std::vector<SavedLevel*>& levels, Visit visit) {
  visit("values", parts_of(levels, &SavedLevel::values));
  visit("estimate_space", parts_of(levels, &SavedLevel::estimate_space));
  visit("estimate_time", parts_of(levels, &SavedLevel::estimate_time));
  visit("indicator", parts_of(levels, &SavedLevel::indicator));
  visit("positions", parts_of(levels, &SavedLevel::positions));
}

/// Calls `visit(name, parts)` for each array that all ranks have alike.
template <class Visit>
void for_each_shared_array(Checkpoint& checkpoint, Visit visit) {
  std::vector states{&checkpoint.state};
  for (SavedState& finer : checkpoint.job.finer) states.push_back(&finer);
  visit("shock_region", parts_of(states, &SavedState::shock_region));
  visit("linearization", transformed(states, [](SavedState* state) { return &state->linearization.values; }));
}

/// The bulk arrays that have been taken out of a checkpoint.
class Bulk {
 public:
  explicit Bulk(Checkpoint& checkpoint) {
    const auto take = [&](const char* name, const auto& parts) {
      add(name, transformed(parts, [](auto* part) { return std::exchange(*part, {}); }));
    };
    const std::vector<SavedLevel*> levels = levels_in(checkpoint);
    for_each_array_of_elements(levels, take);
    for_each_shared_array(checkpoint, take);
    add("twigs", transformed(levels, [](SavedLevel* level) {
          std::vector<Position> ends;
          for (const Range& range : std::exchange(level->twigs, {}))
            ends.insert(ends.end(), {range.begin, range.end});
          return ends;
        }));
  }

  void write(ArrayWriter& file) const {
    for (const auto& add_to : arrays_) add_to(file);
  }

  std::size_t bytes = 0;
  /// Covers all arrays but the values. Those have checksums in the file, and would take long.
  std::uint32_t checksum = 0;

 private:
  template <class T>
  void add(const std::string& name, std::vector<std::vector<T>> parts) {
    for (const std::vector<T>& part : parts) {
      bytes += part.size() * sizeof(T);
      if (name != "values" && !part.empty())
        checksum = static_cast<std::uint32_t>(
            crc32_z(checksum, reinterpret_cast<const Bytef*>(part.data()), part.size() * sizeof(T)));
    }
    arrays_.push_back([name, parts = std::move(parts)](ArrayWriter& file) {
      file.add<T>(name, transformed(parts, [](const auto& part) { return std::int64_t{std::ssize(part)}; }),
                  [&](std::size_t k) { return parts[k].data(); });
    });
  }

  std::vector<std::function<void(ArrayWriter&)>> arrays_;
};

std::size_t bytes_of(const FinalSolution& solution) {
  const std::size_t variables = variable_names(solution.equation).size();
  std::size_t numbers = 0;
  for (const ElementSnapshot* leaf : solution.snapshot.leaves())
    numbers += variables * leaf->points() + kAllSides.size() + 2;  // and its size in each of the two arrays
  return numbers * sizeof(double);
}

void write_solution(const FinalSolution& solution, ArrayWriter& file) {
  Variables variables(solution.equation);
  const auto leaves = solution.snapshot.leaves();
  const std::ptrdiff_t count = std::ssize(variables.names());
  file.add(kSolutionVariables, join(variables.names(), ","));
  std::vector<double> numbers;
  file.add<double>(kSolutionBoxes, std::vector<std::int64_t>(leaves.size(), kAllSides.size()),
                   [&](std::size_t k) {
                     numbers = transformed(kAllSides, [&](Side side) { return leaves[k]->box.end(side); });
                     return numbers.data();
                   });
  const auto size_of = [&](const ElementSnapshot* leaf) { return std::int64_t{count * leaf->points()}; };
  file.add<double>(kSolutionValues, transformed(leaves, size_of), [&](std::size_t k) {
    const int points = leaves[k]->points(), components = leaves[k]->components();
    numbers.resize(count * points);
    for (int node = 0; node < points; ++node) {
      PointState conserved{};
      for (int c = 0; c < components; ++c) conserved[c] = leaves[k]->values[c * points + node];
      for (int v = 0; const double value : variables.of(conserved.data()))
        numbers[v++ * points + node] = value;
    }
    return numbers.data();
  });
}

/// Reads a reader's rows of each part of an array. Part k has `rows(k, size)` rows.
template <class T, class Rows>
void read_parts(ArrayReader& file, const char* name, CheckpointFile::Reader reader, Rows rows,
                const Parts<T>& parts) {
  const std::vector<std::int64_t> sizes = file.sizes(name);
  if (!sizes.empty() && sizes.size() != parts.size()) throw DamagedArrays();
  for (std::int64_t k = 0, first = 0; k < std::ssize(sizes); first += sizes[k++]) {
    if (sizes[k] == 0) continue;
    const std::int64_t count = rows(k, sizes[k]);
    if (count == 0 || sizes[k] % count != 0) throw DamagedArrays();
    const auto start_of = [&](int index) { return count * index / reader.count * (sizes[k] / count); };
    *parts[k] = file.read<T>(name, first + start_of(reader.index),
                             start_of(reader.index + 1) - start_of(reader.index));
  }
}

void read_elements(ArrayReader& file, CheckpointFile::Reader reader, const std::vector<SavedLevel*>& levels) {
  std::vector<std::int64_t> elements = file.sizes("indicator");
  elements.resize(levels.size());
  for_each_array_of_elements(levels, [&](const char* name, const auto& parts) {
    read_parts(file, name, reader, [&](std::int64_t level, std::int64_t) { return elements[level]; }, parts);
  });
  std::vector<std::vector<Position>> ends(levels.size());
  Parts<Position> parts;
  for (std::vector<Position>& of_level : ends) parts.push_back(&of_level);
  read_parts(file, "twigs", reader, [](std::int64_t, std::int64_t size) { return size / 2; }, parts);
  for (std::size_t l = 0; l < levels.size(); ++l) {
    for (std::size_t k = 0; k + 1 < ends[l].size(); k += 2)
      levels[l]->twigs.push_back({ends[l][k], ends[l][k + 1]});
  }
}

}  // namespace

std::vector<SavedLevel*> levels_in(Checkpoint& checkpoint) {
  std::vector<SavedLevel*> levels;
  levels.reserve(checkpoint.state.levels.size());
  for (SavedLevel& level : checkpoint.state.levels) levels.push_back(&level);
  for (SavedState& finer : checkpoint.job.finer) {
    for (SavedLevel& level : finer.levels) levels.push_back(&level);
  }
  return levels;
}

std::uint32_t write_checkpoint_file(const std::filesystem::path& path, Checkpoint checkpoint,
                                    const FinalSolution* solution, bool durable) {
  const Bulk bulk(checkpoint);
  const std::string record = encode(checkpoint);
  const std::uint32_t checksum = checksum_in(record) ^ bulk.checksum;
  ArrayWriter file(path, checkpoint_header(checksum),
                   record.size() + bulk.bytes + (solution != nullptr ? bytes_of(*solution) : 0));
  file.add(kRecordArray, record);
  bulk.write(file);
  if (solution != nullptr) write_solution(*solution, file);
  file.commit(durable);
  return checksum;
}

template <class Read>
auto CheckpointFile::checking(Read read) const {
  try {
    return read();
  } catch (const DamagedArrays&) {
    refuse_checkpoint(path_.string(), "is damaged.");
  }
}

/// A file that is a bare record has the head of a map after its header, and any other file has zeros there.
CheckpointFile::CheckpointFile(const std::filesystem::path& path) : path_(path) {
  std::ifstream file = open_file(path);
  std::string header(kCheckpointHeaderBytes + 1, '\1');
  file.read(header.data(), std::ssize(header));
  if (!file) refuse_checkpoint(path.string(), "is damaged, or not a checkpoint.");
  const bool has_arrays = format_in(header, path.string()) >= kFirstFormatWithArrays && header.back() == '\0';
  checksum_ = checksum_in(header);
  if (has_arrays) arrays_ = checking([&] { return std::make_unique<ArrayReader>(path); });
}

Checkpoint CheckpointFile::record() {
  return decode_checkpoint(arrays_ ? checking([&] { return arrays_->text(kRecordArray); })
                                   : read_file(path_, kMaxBytesOfOlderFormats),
                           path_.string());
}

Checkpoint CheckpointFile::without_elements() {
  Checkpoint checkpoint = record();
  for (SavedLevel* level : levels_in(checkpoint)) *level = {level->elements, level->degree, level->nodes};
  for_each_shared_array(checkpoint, [&](const char* name, const Parts<double>& parts) {
    if (arrays_) checking([&] { read_parts(*arrays_, name, {}, [](auto, auto) { return 1; }, parts); });
  });
  return checkpoint;
}

std::vector<SavedLevel> CheckpointFile::levels(Reader reader) {
  if (!arrays_ && reader.index > 0) return {};
  Checkpoint checkpoint = record();
  const std::vector<SavedLevel*> all = levels_in(checkpoint);
  if (arrays_) checking([&] { read_elements(*arrays_, reader, all); });
  return transformed(all, [](SavedLevel* level) { return std::move(*level); });
}

}  // namespace coppice
