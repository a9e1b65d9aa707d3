#include "simulation/reporter.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "basis/quadrature.hpp"
#include "fields/launch.hpp"

namespace coppice {
namespace {

/// The finer quadrature of the data has at least this many panels over the run: about 1000 points, which cost
/// little beside the steps.
constexpr double kPanels = 256;
/// With this many more points than the collocation has nodes, a Lobatto rule has a higher degree than the
/// collocation.
constexpr int kFurtherPoints = 2;

/// The largest value on the leaves of all ranks. The elements of `excluded` do not count.
double max_on_leaves(const Grid& grid, const Field& values, const LaneSet& excluded = {}) {
  Pack worst(0);
  for (int b = 0; b < grid.batches; ++b)
    worst = max(worst, keep(grid.leaf[b] & ~excluded.in(b), values(b, 0)));
  return grid.ranks().max(lane_max(worst));
}

double stiffness(const Level& level) {
  const Grid& grid = level.grid;
  Pack diffusivity(0);
  for (int b = 0; b < grid.batches; ++b) {
    for (int c = 0; c < grid.components; ++c)
      diffusivity = max(diffusivity, keep(grid.active[b], level.dg.typical_diffusivity(b, c)));
  }
  return level.slab.step() * grid.ranks().max(lane_max(diffusivity)) / std::pow(grid.width / grid.n, 2);
}

}  // namespace

SlabReport& Reporter::add_substep(Level& level, double time, double speed) {
  const std::size_t index = std::max(level.grid.mesh.number, 0);
  report_.slabs.resize(std::max(report_.slabs.size(), index + 1));
  SlabReport& slab = report_.slabs[index];
  slab.missed_data += missed_data(level, time, speed);
  slab.shock_stiffness = std::max(slab.shock_stiffness, level.dg.shock_stiffness());
  return slab;
}

/// The errors of successive steps add up.
void Reporter::add_slab(Level& level, const Estimates::InTime& errors, double time, double speed, int steps) {
  SlabReport& slab = add_substep(level, time, speed);
  slab.nodes = level.slab.nodes();
  slab.truncation += steps * errors.truncation;
  slab.undamped_error += steps * errors.undamped;
  slab.stiff_error = errors.total;
  slab.frequency = errors.frequency;
  slab.stiffness = is_viscous(*problem_.equation) ? stiffness(level) : 0;
}

LevelReport Reporter::add_level(const Level& level) {
  const int number = level.grid.mesh.number;
  const Field& indicator = estimates_[number].indicator;
  report_.levels.resize(std::max(report_.depth(), number + 1));
  return report_.levels[number] = {
             .spatial = estimates_.over_leaves(&Estimates::OfLevel::spatial, number),
             .worst_leaf = max_on_leaves(level.grid, indicator, level.shock_region),
             .worst_leaf_with_boundary_data = level.data.max_at_boundary_data(indicator)};
}

const StepReport& Reporter::report(LevelSpan solved, double end) {
  report_.levels.resize(hierarchy_.depth());
  report_.has_shock = solved.back()->dg.has_shock();
  measure_damping(solved);
  if (problem_.reacts()) {
    report_.growth = reactions_.growth(solved, reactivity_);
    report_.reaction_rate = reactivity_.rate;
    report_.norm = reactions_.norm_at_end(solved);
    // Errors that reactions magnify, such as that of a front's position, are not damped.
    report_.damping = std::max(report_.damping - reactivity_.growth, 0.0);
  }
  const Leaves* leaves = hierarchy_.current_leaves();
  const bool is_explicit = solved[0] == leaves && leaves->slab.explicit_scheme() != nullptr;
  report_.speed = is_explicit ? leaves->dg.max_wave_speed(leaves->slab.u.back(), end) : 0;
  report_.diffusivity = is_explicit ? leaves->dg.max_diffusivity(leaves->slab.u.back(), end) : 0;
  report_.can_reuse_factors = solved[0] == leaves && leaves->has_lasting_systems() &&
                              leaves->slab.linearized.serves(leaves->slab.u.back());
  return report_;
}

/// Measures what the nodes in time miss of the sources and the boundary data. The solution alone cannot tell:
/// it never sees a pulse between two nodes, and it looks smooth across a switch. So the nodes' quadrature
/// rule is compared with a finer one, which also has a point at the start of the step.
double Reporter::missed_data(Level& level, double time, double speed) {
  if (!problem_.has_boundary_data() && problem_.source.empty()) return 0;
  const Collocation& nodes = level.slab.collocation();
  const double step = level.slab.step();
  const Rule& finer = lobatto(nodes.count + kFurtherPoints);
  difference_.nodes.clear();
  difference_.weights.clear();
  const auto add = [&](double fraction, double weight) {
    difference_.nodes.push_back(time_within(time, step, fraction));
    difference_.weights.push_back(weight * step);
  };
  const auto add_panels = [&](double from, double to) {
    const int panels = static_cast<int>(std::ceil((to - from) * step / (end_ / kPanels)));
    const double width = (to - from) / panels;
    for (int panel = 0; panel < panels; ++panel) {
      for (int i = 0; i < finer.size(); ++i)
        add(from + (panel + (finer.nodes[i] + 1) / 2) * width, finer.weights[i] / 2 * width);
    }
  };
  for (int m = 0; m < nodes.count; ++m) add(nodes.nodes[m], -nodes.weights[m]);
  double from = 0;
  const std::vector<double>& breaks = timeline_.breaks;
  for (auto next = std::ranges::upper_bound(breaks, time); next != breaks.end() && *next < time + step;
       ++next) {
    const double to = (*next - time) / step;
    add_panels(std::exchange(from, to), to);
  }
  add_panels(from, 1);
  controlled_.resize(level.grid.batches);
  for (int b = 0; b < level.grid.batches; ++b) controlled_[b] = level.controlled(b);
  return level.data.missed_in_time(difference_, step, speed, controlled_);
}

/// Takes the damping of the least damped variable. The variables of a gas diffuse together, so the first
/// stands for all.
void Reporter::measure_damping(LevelSpan solved) {
  report_.damping = report_.driven = 0;
  if (!is_viscous(*problem_.equation)) return;
  double minimum = HUGE_VAL;
  for (int c = 0; c < (problem_.equation->traits().diffuses_apart ? problem_.equation->components() : 1); ++c)
    minimum = std::min(minimum, measure_damping(solved, c).value_or(HUGE_VAL));
  report_.damping = std::isfinite(minimum) ? minimum : 0;
}

/// A low estimate: ν k², for the mean wave number k of the step's change. The step's errors are higher
/// derivatives, and so have shorter waves.
std::optional<double> Reporter::measure_damping(LevelSpan solved, int component) {
  double anywhere = 0;
  double at_boundary = 0;
  Pack dissipation(0);
  Pack energy(0);
  for (const Level* level : solved) {
    const Grid& grid = level->grid;
    change_.resize(grid.points);
    max_change_.resize(grid.batches, 1);
    for_each_batch("damping", grid.batches, [&](int b) {
      Pack squares(0);
      Pack largest(0);
      for (int i = 0; i < grid.points; ++i) {
        const int k = component * grid.points + i;
        change_[i] = level->slab.u.back()(b, k) - level->slab.u[0](b, k);
        squares += grid.norm[b].times(i, change_[i] * change_[i]);
        largest = max(largest, abs(change_[i]));
      }
      max_change_(b, 0) = largest;
      dissipation += keep(grid.leaf[b], level->dg.typical_diffusivity(b, component) *
                                            grid.squared_gradient(b, change_.data()));
      energy += keep(grid.leaf[b], squares);
    });
    anywhere = std::max(anywhere, max_on_leaves(grid, max_change_));
    at_boundary = std::max(at_boundary, level->data.max_at_boundary_data(max_change_));
  }
  std::array sums{lane_sum(dissipation), lane_sum(energy)};
  hierarchy_.ranks().sum(sums);
  if (!(sums[1] > 0)) return std::nullopt;
  report_.driven = std::max(report_.driven, at_boundary / anywhere);
  return sums[0] / sums[1];
}

}  // namespace coppice
