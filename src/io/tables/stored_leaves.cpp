#include "io/tables/stored_leaves.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace coppice {
namespace {

/// Boundary data may ask for the leaves along the boundary in every step. So the cache has room for this many
/// times the leaves along one side of a uniform mesh.
constexpr double kSidesCached = 32;
/// The cache always has room for this many numbers, which is all of a small solution.
constexpr std::size_t kMinValuesCached = std::size_t{1} << 19U;
/// Beyond an earlier mesh, the values on its boundary hold for up to this many times the size of a block.
constexpr double kReachBeyondMesh = 0.5;

}  // namespace

StoredLeaves::StoredLeaves(const std::filesystem::path& folder, std::vector<std::string> variables,
                           const std::function<void(const ElementSnapshot&)>& visit)
    : run_(folder), variables_(std::move(variables)) {
  const auto leaves = end().leaves();
  const double along_side = std::pow(static_cast<double>(leaves.size()), 1 - 1.0 / end().dimension());
  capacity_ = std::max(static_cast<std::size_t>(kSidesCached * along_side),
                       kMinValuesCached / (leaves[0]->points() * variables_.size()));
  const bool fits = leaves.size() <= capacity_;
  run_.read_values(variables_, [&](ElementSnapshot& leaf) {
    visit(leaf);
    if (!fits) leaf.values = std::vector<double>();
  });
  if (fits) run_.values.reset();
}

const std::vector<double>& StoredLeaves::values(const ElementSnapshot& leaf) {
  if (!leaf.values.empty()) return leaf.values;
  if (loaded_.size() >= capacity_) {
    for (ElementSnapshot* old : std::exchange(loaded_, {})) old->values = std::vector<double>();
  }
  ElementSnapshot* loaded = loaded_.emplace_back(&run_.end.elements[&leaf - end().elements.data()]);
  run_.values->read_again(*loaded, variables_);
  return loaded->values;
}

const std::vector<double>& StoredLeaves::at(const Point& point) {
  std::optional<BlockPoint> guess;  // without one, the values on a face do not depend on the points before
  const Point inside = index_.locate(point, kReachBeyondMesh, guess, found_);
  state_.assign(variables_.size(), NAN);
  if (found_.empty()) return state_;
  const ElementSnapshot& leaf = *std::ranges::max(found_, {}, &ElementSnapshot::position);
  values(leaf);
  leaf.evaluate(leaf.xi(inside), state_);
  return state_;
}

}  // namespace coppice
