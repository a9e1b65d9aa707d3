#include "simulation/saving.hpp"

#include <cmath>

#include "basis/reference_element.hpp"
#include "simulation/errors.hpp"
#include "time/options.hpp"

namespace coppice {
namespace {

/// A count below this cannot overflow in any run.
constexpr std::int64_t kGreatestCount = std::int64_t{1} << 62;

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
RangeSet twigs_of(const std::vector<SavedLevel>& saved, std::size_t level, Position extent) {
  RangeSet twigs;
  Position count = 0;
  for (const Range& range : saved[level].twigs) {
    require(0 <= range.begin && range.begin < range.end && range.end <= extent, "its mesh leaves the domain");
    count += range.end - range.begin;
    require(level + 1 < saved.size() && count <= std::ssize(saved[level + 1].indicator),
            "its values do not fit its mesh");
    twigs.insert(range);
  }
  return twigs;
}

}  // namespace

std::vector<SavedLevel> save_levels(const Hierarchy& hierarchy, Estimates& estimates) {
  std::vector<SavedLevel> saved;
  for (int l = 0; l < hierarchy.levels(); ++l) {
    const Level& level = hierarchy[l];
    const int size = level.grid.size();
    saved.push_back({.elements = level.grid.mesh.columns,
                     .degree = level.grid.degree,
                     .nodes = level.slab.nodes(),
                     .twigs = level.grid.mesh.twigs.ranges(),
                     .values = to_numbers(level.state, size),
                     .estimate_space = to_numbers(estimates[l].spatial, size),
                     .estimate_time = to_numbers(estimates[l].temporal, size),
                     .indicator = to_numbers(estimates[l].indicator, size)});
  }
  return saved;
}

SavedLinearization save_linearization(const Hierarchy& hierarchy) {
  const Leaves* leaves = hierarchy.current_leaves();
  if (leaves == nullptr || !leaves->has_lasting_systems()) return {};
  const LinearizedSystems& kept = leaves->slab.linearized;
  return {leaves->time_of_systems(), kept.step(), kept.nodes(),
          to_numbers(kept.point(), leaves->grid.size())};
}

LevelShape saved_base(const SavedState& saved, const Box& domain) {
  require(!saved.levels.empty(), "it has other levels");
  const SavedLevel& base = saved.levels[0];
  require(1 <= base.degree && base.degree <= kMaxDegree && 0 < base.elements &&
              base.elements <= std::ssize(base.indicator) &&
              base.elements * rows_for(domain, base.elements) == std::ssize(base.indicator) &&
              std::ssize(base.indicator) * (base.degree + 1) <= std::ssize(base.values),
          "its values do not fit its mesh");
  return {base.elements, base.degree};
}

void check_records(const SavedState& saved, const Plan& plan, const Equation& equation) {
  const ControlState& control = saved.control;
  const Statistics& statistics = saved.statistics;
  bool valid = statistics.minima.size() == positive_primitives(equation).size() &&
               std::ssize(saved.levels) <= control.depth_limit && control.depth_limit <= kMaxLevels &&
               1 <= control.shock_limit && control.shock_limit <= control.depth_limit &&
               control.at_shock == !saved.wake.empty() && (plan.tolerance > 0 || !control.at_shock);
  for (const auto* sums : {&statistics.totals_initial, &statistics.totals_final, &statistics.inflow,
                           &statistics.produced, &statistics.magnitude}) {
    valid = valid && std::ssize(*sums) == equation.components();
  }
  for (const double value :
       {saved.time, control.step, control.ceiling, control.unresolved, control.data_bound,
        control.missed_in_time, control.missed_in_space, std::abs(control.growth.rate), control.growth.limit,
        control.grown, control.norm})
    valid = valid && std::isfinite(value) && value >= 0;
  for (const int nodes : control.nodes) valid = valid && 1 <= nodes && nodes <= kMaxNodes;
  for (const auto count :
       {statistics.steps, statistics.rejected_steps, statistics.linearized_steps, statistics.local_steps,
        statistics.element_solves, control.semi_implicit_steps, std::int64_t{control.caution}})
    valid = valid && 0 <= count && count < kGreatestCount;
  for (const auto count : statistics.level_steps) valid = valid && 0 <= count && count < kGreatestCount;
  require(valid, "its records do not fit this case");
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
    twigs.push_back(twigs_of(saved, l, hierarchy[l].grid.mesh.extent));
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
    from_numbers(saved[l].estimate_space, size, estimates[l].spatial);
    from_numbers(saved[l].estimate_time, size, estimates[l].temporal);
    from_numbers(saved[l].indicator, size, estimates[l].indicator);
  }
}

void restore_linearization(const SavedLinearization& saved, const Plan& plan, Hierarchy& hierarchy) {
  if (saved.step == 0) return;
  require(plan.coupling == Coupling::leaves && saved.step > 0 && std::isfinite(saved.time + saved.step) &&
              1 <= saved.nodes && saved.nodes <= kMaxNodes,
          "its records do not fit this case");
  Leaves& leaves = hierarchy.leaves();
  Field point;
  leaves.grid.shape(point);
  from_numbers(saved.values, leaves.grid.size(), point);
  leaves.restore_systems(point, saved.time, saved.step, saved.nodes);
}

}  // namespace coppice
