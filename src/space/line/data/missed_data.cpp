#include "space/line/data/missed_data.hpp"

#include <cmath>

#include "basis/quadrature.hpp"

namespace coppice {
namespace {

/// The finer quadrature has at least this many panels over the run, and about five points in each.
constexpr double kPanels = 256;

}  // namespace

ForcingError::ForcingError(const Problem& problem, double end, const PointState& scales)
    : problem_(problem), longest_panel_(end / kPanels) {
  for (std::size_t c = 0; c < scales.size(); ++c)
    weights_[c] = scales[0] > 0 && scales[c] > 0 ? scales[0] / scales[c] : 1;
}

double ForcingError::of(const Level& level, double time, double speed) {
  if (problem_.periodic() && problem_.source.empty()) return 0;
  compare_rules(level.slab, time);
  return std::hypot(of_sources(level.grid), of_boundary(level, kLeft, speed),
                    of_boundary(level, kRight, speed));
}

/// Lobatto's rule has a node at the start of the step, where Radau's has none.
void ForcingError::compare_rules(const Slab& slab, double time) {
  const Collocation& nodes = slab.collocation();
  const Rule& finer = lobatto(nodes.count + 2);
  const int panels = static_cast<int>(std::ceil(slab.step() / longest_panel_));
  const double width = slab.step() / panels;
  rule_.clear();
  for (int m = 0; m < nodes.count; ++m)
    rule_.push_back({time + nodes.nodes[m] * slab.step(), -nodes.weights[m] * slab.step()});
  for (int k = 0; k < panels * finer.size(); ++k) {
    const int panel = k / finer.size();
    const int i = k % finer.size();
    rule_.push_back({time + (panel + (finer.nodes[i] + 1) / 2) * width, finer.weights[i] / 2 * width});
  }
}

double ForcingError::of_sources(const Grid& grid) const {
  double sum = 0;
  for (int slot = 0; slot < grid.size() && !problem_.source.empty(); ++slot) {
    if (grid.mesh.elements[slot].state != ElementState::leaf) continue;
    for (int k = 0; k < grid.entries(); ++k) {
      const int c = k / grid.points;
      if (!problem_.source[c]) continue;
      const double x = grid.x(slot, grid.element.rule.nodes[k % grid.points]);
      double missed = 0;
      for (const Sample& sample : rule_) missed += sample.weight * problem_.source[c](x, sample.time);
      if (std::isfinite(missed)) sum += grid.mass[k] * std::pow(weights_[c] * missed, 2);
    }
  }
  return std::sqrt(sum);
}

/// The missed flux, spread over the depth that it reaches within the step.
double ForcingError::of_boundary(const Level& level, Side side, double speed) const {
  const Grid& grid = level.grid;
  const Boundaries& boundaries = level.space.boundaries();
  if (!boundaries.takes_data(side) || grid.mesh.elements[grid.end_slot(side)].state != ElementState::leaf)
    return 0;
  PointState missed{};
  for (const Sample& sample : rule_) {
    const PointState data = boundaries.data_at(side, sample.time);
    for (int c = 0; c < grid.components; ++c) missed[c] += sample.weight * data[c];
  }
  double worst = 0;
  for (int c = 0; c < grid.components; ++c) worst = std::max(worst, weights_[c] * std::abs(missed[c]));

  const int slot = grid.end_slot(side);
  const double diffusivity = lane(level.space.typical_diffusivity(slot / kLanes), slot % kLanes);
  const double step = level.slab.step();
  const double depth =
      std::max({speed * step, std::sqrt(diffusivity * step), grid.width / (grid.points * grid.points)});
  const double conductance =
      boundaries.kind(side) == BoundaryKind::neumann ? diffusivity : speed + diffusivity / depth;
  return conductance * worst / std::sqrt(depth);
}

}  // namespace coppice
