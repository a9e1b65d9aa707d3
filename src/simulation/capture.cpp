#include "simulation/capture.hpp"

#include <cmath>

#include "basis/lagrange.hpp"
#include "time/options.hpp"

namespace coppice {
namespace {

std::vector<double> to_numbers(const Field& field, int elements) {
  std::vector<double> numbers;
  for (int slot = 0; slot < elements; ++slot) {
    for (int k = 0; k < field.entries(); ++k) numbers.push_back(field.at(slot, k));
  }
  return numbers;
}

void require(bool condition, const char* otherwise) {
  if (!condition) throw InvalidState(otherwise);
}

void from_numbers(const std::vector<double>& numbers, int elements, Field& field) {
  require(std::ssize(numbers) == std::ptrdiff_t{elements} * field.entries(),
          "its values do not fit its mesh");
  auto number = numbers.begin();
  for (int slot = 0; slot < elements; ++slot) {
    for (int k = 0; k < field.entries(); ++k) field.at(slot, k) = *number++;
  }
}

/// Checks the ranges before anything is allocated for them.
RangeSet twigs_of(const std::vector<SavedLevel>& saved, std::size_t level) {
  RangeSet twigs;
  Position count = 0;
  for (const Range& range : saved[level].twigs) {
    require(0 <= range.begin && range.begin < range.end && range.end <= saved[level].elements,
            "its mesh leaves the domain");
    count += range.end - range.begin;
    require(level + 1 < saved.size() && count <= std::ssize(saved[level + 1].indicator),
            "its values do not fit its mesh");
    twigs.insert(range);
  }
  return twigs;
}

}  // namespace

ElementSnapshot capture_element(const Grid& grid, const Field& u, int slot) {
  ElementSnapshot element{.level = grid.mesh.number,
                          .left = grid.x(slot, -1),
                          .right = grid.x(slot, 1),
                          .state = grid.mesh.elements[slot].state,
                          .degree = grid.degree,
                          .values = std::vector<double>(grid.entries())};
  for (int k = 0; k < grid.entries(); ++k) element.values[k] = u.at(slot, k);
  return element;
}

Snapshot capture(const Hierarchy& hierarchy, Estimates& estimates, double time,
                 const std::function<void(int, Field&)>& solution) {
  const Equation& equation = *hierarchy.problem().equation;
  Snapshot snapshot{.time = time};
  Field u;
  for (int l = 0; l < hierarchy.depth(); ++l) {
    const Grid& grid = hierarchy[l].grid;
    solution(l, u);
    PositivityLimiter(equation, grid, equidistant(8 * grid.degree + 1)).apply(u);
    const Estimates::OfLevel& of_level = estimates[l];
    for (int slot = 0; slot < grid.size(); ++slot) {
      ElementSnapshot& element = snapshot.elements.emplace_back(capture_element(grid, u, slot));
      element.nodes = hierarchy[l].slab.nodes();
      element.estimate_space = of_level.space.at(slot, 0);
      element.estimate_time = of_level.time.at(slot, 0);
    }
  }
  return snapshot;
}

std::vector<SavedLevel> save_levels(const Hierarchy& hierarchy, Estimates& estimates) {
  std::vector<SavedLevel> saved;
  for (int l = 0; l < hierarchy.levels(); ++l) {
    const Level& level = hierarchy[l];
    const int size = level.grid.size();
    saved.push_back({.elements = level.grid.mesh.extent,
                     .degree = level.grid.degree,
                     .nodes = level.slab.nodes(),
                     .twigs = level.grid.mesh.twigs.ranges(),
                     .values = to_numbers(level.state, size),
                     .estimate_space = to_numbers(estimates[l].space, size),
                     .estimate_time = to_numbers(estimates[l].time, size),
                     .indicator = to_numbers(estimates[l].indicator, size)});
  }
  return saved;
}

void restore_levels(const std::vector<SavedLevel>& saved, const Plan& plan, Hierarchy& hierarchy,
                    Estimates& estimates) {
  require(!saved.empty() && saved.size() <= plan.levels.size(), "it has other levels");
  std::vector<RangeSet> twigs;
  for (int l = 0; l < std::ssize(saved); ++l) {
    const LevelShape& shape = plan.levels[l];
    const bool nodes_fit =
        plan.free_nodes ? 1 <= saved[l].nodes && saved[l].nodes <= kMaxNodes : saved[l].nodes == shape.nodes;
    require(saved[l].elements == shape.elements && saved[l].degree == shape.degree && nodes_fit,
            "it has other levels");
    if (l > 0) hierarchy.add_level(shape);
    hierarchy.set_nodes(l, saved[l].nodes);
    twigs.push_back(twigs_of(saved, l));
  }
  hierarchy.set_mesh(twigs);
  for (int l = 0; l < std::ssize(saved); ++l) {
    Level& level = hierarchy[l];
    const int size = level.grid.size();
    require(level.grid.mesh.twigs.ranges() == saved[l].twigs, "its mesh is not properly nested");
    require(std::all_of(saved[l].values.begin(), saved[l].values.end(),
                        [](double x) { return std::isfinite(x); }),
            "its values are not finite");
    level.grid.shape(level.state);
    from_numbers(saved[l].values, size, level.state);
    from_numbers(saved[l].estimate_space, size, estimates[l].space);
    from_numbers(saved[l].estimate_time, size, estimates[l].time);
    from_numbers(saved[l].indicator, size, estimates[l].indicator);
  }
}

}  // namespace coppice
