#include "simulation/saving.hpp"

#include <cmath>
#include <unordered_map>

#include "basis/reference_element.hpp"
#include "simulation/errors.hpp"
#include "time/options.hpp"

namespace coppice {
namespace {

/// A count below this cannot overflow in any run.
constexpr std::int64_t kMaxCount = std::int64_t{1} << 62;
constexpr const char* kValuesMisfit = "its values do not fit its mesh";

std::vector<double> to_numbers(const Field& field, int elements) {
  std::vector<double> numbers;
  numbers.reserve(static_cast<std::size_t>(elements) * field.entries());
  for (int slot = 0; slot < elements; ++slot) {
    for (int k = 0; k < field.entries(); ++k) numbers.push_back(field.at(slot, k));
  }
  return numbers;
}

void require(bool condition, const char* otherwise) {
  if (!condition) throw InvalidState(otherwise);
}

/// For a condition that may hold on some ranks only.
void require(const Ranks& ranks, bool condition, const char* otherwise) {
  require(!ranks.any(!condition), otherwise);
}

double count_on(const Ranks& ranks, const std::vector<double>& numbers) {
  return ranks.sum(static_cast<double>(numbers.size()));
}

double positions_in(const Ranks& ranks, const std::vector<Range>& ranges) {
  double count = 0;
  for (const Range& range : ranges) count += static_cast<double>(range.end - range.begin);
  return ranks.sum(count);
}

void from_numbers(const std::vector<double>& numbers, int elements, Field& field) {
  require(std::ssize(numbers) == std::ptrdiff_t{elements} * field.entries(), kValuesMisfit);
  auto number = numbers.begin();
  for (int slot = 0; slot < elements; ++slot) {
    for (int k = 0; k < field.entries(); ++k) field.at(slot, k) = *number++;
  }
}

/// Checks the ranges before anything is allocated for them.
RangeSet twigs_of(const std::vector<SavedLevel>& saved, std::size_t level, const MeshLevel& mesh) {
  const std::vector<Range>& ranges = saved[level].twigs;
  const auto is_within = [&](const Range& range) {
    return 0 <= range.begin && range.begin < range.end && range.end <= mesh.extent;
  };
  require(mesh.ranks, std::ranges::all_of(ranges, is_within), "its mesh leaves the domain");
  const double children = level + 1 < saved.size() ? count_on(mesh.ranks, saved[level + 1].indicator) : 0;
  require(positions_in(mesh.ranks, ranges) <= children, kValuesMisfit);
  RangeSet twigs;
  for (const Range& range : ranges) twigs.insert(range);
  return twigs;
}

/// Takes the numbers of each element to its owner, and returns them in the order of the slots.
SavedLevel in_slots(const SavedLevel& saved, const Forest& forest, const Grid& grid) {
  const MeshLevel& mesh = grid.mesh;
  const auto width_of = [&](auto numbers) { return numbers == &SavedLevel::values ? grid.entries() : 1; };
  bool fits = std::ranges::all_of(saved.positions,
                                  [&](Position position) { return 0 <= position && position < mesh.extent; });
  for (const auto numbers : kNumbersOfElements)
    fits = fits && (saved.*numbers).size() == saved.positions.size() * width_of(numbers);
  require(mesh.ranks, fits, kValuesMisfit);

  std::vector<int> owners(saved.positions.size());
  std::ranges::transform(saved.positions, owners.begin(),
                         [&](Position position) { return forest.owner(mesh.number, position); });
  const Route route(mesh.ranks, owners);
  std::unordered_map<Position, int> items;
  for (int item = 0; const Position position : route.carry(saved.positions)) items[position] = item++;
  const std::span<const Element> own = std::span(mesh.elements).first(mesh.size());
  const auto has_arrived = [&](const Element& element) { return items.contains(element.position); };
  require(mesh.ranks, route.arrivals() == mesh.size() && std::ranges::all_of(own, has_arrived),
          kValuesMisfit);

  SavedLevel sorted;
  for (const auto numbers : kNumbersOfElements) {
    const int width = width_of(numbers);
    route.send(width, [&](std::size_t item, double* out) {
      std::copy_n(&(saved.*numbers)[item * width], width, out);
    });
    (sorted.*numbers).reserve(own.size() * width);
    for (const Element& element : own)
      std::copy_n(route.in(items[element.position]), width, std::back_inserter(sorted.*numbers));
  }
  return sorted;
}

void fill_level(const SavedLevel& saved, Level& level, Estimates::OfLevel& estimates) {
  const int size = level.grid.size();
  level.grid.shape(level.state);
  from_numbers(saved.values, size, level.state);
  from_numbers(saved.estimate_space, size, estimates.spatial);
  from_numbers(saved.estimate_time, size, estimates.temporal);
  from_numbers(saved.indicator, size, estimates.indicator);
}

}  // namespace

std::vector<SavedLevel> save_levels(const Hierarchy& hierarchy, Estimates& estimates) {
  std::vector<SavedLevel> saved;
  for (int l = 0; l < hierarchy.levels(); ++l) {
    const Level& level = hierarchy[l];
    const int size = level.grid.size();
    saved.push_back({.elements = level.grid.divisions,
                     .degree = level.grid.degree,
                     .nodes = level.slab.nodes(),
                     .twigs = level.grid.mesh.twigs.ranges(),
                     .values = to_numbers(level.state, size),
                     .estimate_space = to_numbers(estimates[l].spatial, size),
                     .estimate_time = to_numbers(estimates[l].temporal, size),
                     .indicator = to_numbers(estimates[l].indicator, size)});
    for (int slot = 0; !space_traits(level.grid.dimension()).is_ordered && slot < size; ++slot)
      saved.back().positions.push_back(level.grid.mesh.elements[slot].position);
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

LevelShape saved_base(const SavedState& saved, const Problem& problem, const Ranks& ranks) {
  require(!saved.levels.empty(), "it has other levels");
  const SavedLevel& base = saved.levels[0];
  const auto elements = static_cast<Position>(count_on(ranks, base.indicator));
  const auto values = static_cast<Position>(count_on(ranks, base.values));
  require(1 <= base.degree && base.degree <= kMaxDegree && 0 < base.elements && base.elements <= elements &&
              problem.base_mesh(base.elements)->trees == elements && elements * (base.degree + 1) <= values,
          kValuesMisfit);
  return {base.elements, base.degree};
}

void check_records(const SavedState& saved, const Plan& plan, const Equation& equation) {
  const ControlState& control = saved.control;
  const Statistics& statistics = saved.statistics;
  bool valid = statistics.minima.size() == positive_primitives(equation).size() &&
               std::ssize(saved.levels) <= control.depth_limit && control.depth_limit <= kMaxLevels &&
               1 <= control.shock_limit && control.shock_limit <= control.depth_limit &&
               control.at_shock == !saved.shock_region.empty() && (plan.tolerance > 0 || !control.at_shock);
  for (const auto* sums : {&statistics.totals_initial, &statistics.totals_final, &statistics.inflow,
                           &statistics.produced, &statistics.magnitude})
    valid = valid && std::ssize(*sums) == equation.components();
  for (const double value :
       {saved.time, control.step, control.ceiling, control.unresolved, control.data_bound,
        control.missed_in_time, control.missed_in_space, std::abs(control.growth.rate), control.growth.limit,
        control.grown, control.norm})
    valid = valid && std::isfinite(value) && value >= 0;
  const ExplicitState& of_explicit = control.explicit_steps;
  valid = valid &&
          (of_explicit.nodes == 0 || find_explicit_rule(of_explicit.nodes, of_explicit.sweeps) != nullptr);
  for (const double value :
       {of_explicit.accurate_step, of_explicit.frequency, std::abs(of_explicit.shock_stiffness),
        of_explicit.reaction_rate, of_explicit.implicit_step, of_explicit.implicit_work,
        std::abs(of_explicit.stages_to_retry)})
    valid = valid && std::isfinite(value) && value >= 0;
  for (const int nodes : control.nodes) valid = valid && 1 <= nodes && nodes <= kMaxNodes;
  for (const auto count :
       {statistics.steps, statistics.rejected_steps, statistics.linearized_steps, statistics.explicit_steps,
        statistics.leaf_steps, statistics.local_steps, statistics.element_solves, control.semi_implicit_steps,
        std::int64_t{control.caution}})
    valid = valid && 0 <= count && count < kMaxCount;
  for (const auto count : statistics.level_steps) valid = valid && 0 <= count && count < kMaxCount;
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
    twigs.push_back(twigs_of(saved, l, hierarchy[l].grid.mesh));
  }
  hierarchy.set_mesh(twigs);
  for (int l = 0; l < std::ssize(saved); ++l) {
    Level& level = hierarchy[l];
    const Ranks& ranks = hierarchy.ranks();
    require(positions_in(ranks, level.grid.mesh.twigs.ranges()) == positions_in(ranks, saved[l].twigs),
            "its mesh is not properly nested");
    require(ranks, std::ranges::all_of(saved[l].values, [](double x) { return std::isfinite(x); }),
            "its values are not finite");
    if (ranks.are_several() || !saved[l].positions.empty()) {
      fill_level(in_slots(saved[l], hierarchy.forest(), level.grid), level, estimates[l]);
    } else {
      fill_level(saved[l], level, estimates[l]);
    }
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
