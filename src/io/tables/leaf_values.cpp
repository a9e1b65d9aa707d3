#include "io/tables/leaf_values.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "io/checkpoint/checkpoint_files.hpp"
#include "io/tables/run_table.hpp"
#include "io/tables/tables.hpp"
#include "io/text/text.hpp"

namespace coppice {
namespace {

/// A run on thousands of ranks has more pieces than a process may keep open.
constexpr std::size_t kMaxOpenPieces = 128;

class ValuesInTable final : public LeafValues {
 public:
  ValuesInTable(const std::filesystem::path& path, int dimension) : table_(path), dimension_(dimension) {
    if (std::ssize(table_.names()) <= dimension) table_.refuse();
  }

  [[nodiscard]] Names variables() const override {
    return {table_.names().begin() + dimension_, table_.names().end()};
  }

  void read_next(ElementSnapshot& leaf, const Names& variables) override {
    ElementSnapshot stored = table_.read_leaf(dimension_, variables, leaf.degree);
    // The run may have moved the nodes of a periodic mesh a little.
    const double slack =
        leaf.mappings != nullptr ? Mappings::kSlackOfBoundary * leaf.mappings->bounds().max_length() : 0;
    if (!(length(stored.box.low.vector() - leaf.at({}).vector()) <= slack)) refuse();
    leaf.values = std::move(stored.values);
    leaf.position = stored.position;
  }

  void read_again(ElementSnapshot& leaf, const Names& variables) override {
    table_.seek(leaf.position);
    read_next(leaf, variables);
  }

  [[nodiscard]] bool is_at_end() const override { return !table_.has_row(); }
  [[noreturn]] void refuse() const override { table_.refuse(); }

 private:
  RunTable table_;
  int dimension_;
};

class ValuesInCheckpoint final : public LeafValues {
 public:
  ValuesInCheckpoint(std::filesystem::path folder, double time)
      : folder_(std::move(folder)), checkpoint_(CheckpointFile(folder_ / kCheckpoint).without_elements()) {
    if (checkpoint_.state.time != time) refuse();
    try {
      variables_ = split(arrays(0).text(kSolutionVariables), ',');
      for (std::size_t file = 0; file < files_with_elements(checkpoint_); ++file) list_leaves(file);
    } catch (const DamagedArrays&) {
      refuse();
    }
    std::ranges::sort(leaves_, {}, &Leaf::order);
  }

  [[nodiscard]] Names variables() const override { return variables_; }

  void read_next(ElementSnapshot& leaf, const Names& variables) override {
    if (is_at_end() || leaves_[next_].order != leaf_order(leaf) ||
        leaves_[next_].size != std::ssize(variables_) * leaf.points())
      refuse();
    leaf.position = static_cast<Position>(next_++);
    read_again(leaf, variables);
  }

  void read_again(ElementSnapshot& leaf, const Names& variables) override {
    const Leaf& stored = leaves_[leaf.position];
    std::vector<double> all;
    try {
      all = arrays(stored.file).read<double>(kSolutionValues, stored.first, stored.size);
    } catch (const DamagedArrays&) {
      refuse();
    }
    leaf.values.clear();
    leaf.values.reserve(variables.size() * leaf.points());
    for (const std::string& name : variables) {
      const auto first = all.begin() + column_of(name, variables_, folder_ / kCheckpoint) * leaf.points();
      leaf.values.insert(leaf.values.end(), first, first + leaf.points());
    }
    if (!std::ranges::all_of(leaf.values, [](double value) { return std::isfinite(value); })) refuse();
  }

  [[nodiscard]] bool is_at_end() const override { return next_ == leaves_.size(); }
  [[noreturn]] void refuse() const override { refuse_damaged(folder_ / kCheckpoint); }

 private:
  struct Leaf {
    Vector order;  ///< the leaf_order() of the leaf
    std::size_t file;
    std::int64_t first;  ///< the index of the leaf's first value in the file's array of values
    std::int64_t size;   ///< the number of the leaf's values
  };

  ArrayReader& arrays(std::size_t file) {
    if (!open_.contains(file)) {
      if (open_.size() == kMaxOpenPieces) open_.clear();
      open_.emplace(file, open_file_with_elements(folder_, checkpoint_, file));
    }
    if (open_.at(file).arrays() == nullptr) refuse();
    return *open_.at(file).arrays();
  }

  void list_leaves(std::size_t file) {
    const std::vector<std::int64_t> sizes = arrays(file).sizes(kSolutionValues);
    const std::vector<double> boxes =
        arrays(file).read<double>(kSolutionBoxes, 0, std::ssize(sizes) * std::ssize(kAllSides));
    if (!std::ranges::all_of(boxes, [](double end) { return std::isfinite(end); })) refuse();
    for (std::int64_t k = 0, first = 0; k < std::ssize(sizes); first += sizes[k++]) {
      const double* ends = &boxes[k * kAllSides.size()];
      const Point low({ends[kLeft], ends[kBottom], ends[kBack]}, kMaxDimension);
      leaves_.push_back({leaf_order({.box = {low, low}}), file, first, sizes[k]});
    }
  }

  std::filesystem::path folder_;
  Checkpoint checkpoint_;
  std::map<std::size_t, CheckpointFile> open_;
  Names variables_;
  std::vector<Leaf> leaves_;
  std::size_t next_ = 0;
};

}  // namespace

std::unique_ptr<LeafValues> open_leaf_values(const std::filesystem::path& folder, const Snapshot& end) {
  std::error_code ignored;
  const bool has_table = std::filesystem::exists(folder / kSolutionTable, ignored);
  try {
    if (std::filesystem::exists(folder / kCheckpoint, ignored) &&
        CheckpointFile(folder / kCheckpoint).arrays() != nullptr)
      return std::make_unique<ValuesInCheckpoint>(folder, end.time);
  } catch (const InputError&) {
    if (!has_table) throw;
  }
  if (!has_table)
    throw InputError(folder.string(), "",
                     "has neither solution.csv nor a checkpoint with the solution. Run its case again.");
  return std::make_unique<ValuesInTable>(folder / kSolutionTable, end.dimension());
}

}  // namespace coppice
