#include "estimators/adaptivity.hpp"

#include <algorithm>
#include <cmath>

namespace coppice {
namespace {

constexpr double kShareOfUnresolved = 0.01;
/// With a tolerance, the initial data are looked at in this many points. Otherwise, in as many as there are
/// nodes.
constexpr double kProbes = 65536;
/// Smooth initial data of a problem that forms shocks get this many levels to steepen in.
constexpr int kSpareLevels = 1;

}  // namespace

Thresholds Adaptivity::thresholds(double unresolved) const {
  const AdaptivitySettings& given = settings_.adaptivity;
  if (given.criterion == Criterion::viscosity || given.criterion == Criterion::none) return {0, 0};
  const double refine = given.refine.value_or(
      settings_.tolerance ? std::max(refine_threshold(plan_.tolerance), kShareOfUnresolved * unresolved)
                          : kDefaultRefine);
  return {refine, given.coarsen.value_or(refine / kRefinePerCoarsen)};
}

void Adaptivity::sample(const InitialData& data, int l) {
  Level& level = hierarchy_[l];
  const Criterion criterion = settings_.adaptivity.criterion;
  Field missed;
  data.sample(level.grid, level.state, missed);
  level.space.limit(level.state);
  estimates_.of_state(l, 0);
  if (criterion == Criterion::none) return;
  if (criterion == Criterion::viscosity) {
    // Its threshold is zero, which the rounding errors of smooth data at a face would exceed.
    for (int b = 0; b < level.grid.batches; ++b)
      missed[b][0] = keep(missed[b][0] > Pack(1e-10 * data.scales()[0]), missed[b][0]);
  }
  Field& indicator = estimates_[l].indicator;
  for (int b = 0; b < level.grid.batches; ++b) indicator[b][0] = max(indicator[b][0], missed[b][0]);
  if (criterion == Criterion::viscosity) return;
  const double enough = thresholds(0).refine;
  if (settings_.tolerance) {
    data.probe(level.grid, level.state, kProbes, enough, indicator);
    data.probe_source(level.grid, settings_.time.end, enough, indicator);
  } else if (l + 1 < std::ssize(plan_.levels)) {
    data.probe(level.grid, level.state, static_cast<double>(level.grid.mesh.extent) * level.grid.points,
               enough, indicator);
  }
}

bool Adaptivity::deepen(const InitialData& data, int level, double travel) {
  if (plan_.discontinuous && level >= plan_.shock_depth) return false;
  reset_twigs(true);
  mark(travel, thresholds(0).refine);
  add_level_if_marked();
  std::vector<int> sizes(hierarchy_.levels());
  for (int l = 0; l < hierarchy_.levels(); ++l) sizes[l] = hierarchy_[l].grid.active_count;
  hierarchy_.set_mesh(twigs_);
  // Nesting may have widened the coarser levels too.
  for (int l = 1; l < hierarchy_.depth(); ++l) {
    if (hierarchy_[l].grid.active_count != sizes[l]) sample(data, l);
  }
  return hierarchy_.depth() > level;
}

void Adaptivity::finish_building() {
  hierarchy_.project_state();
  if (!settings_.tolerance) return;
  const int for_data = plan_.discontinuous ? 0 : hierarchy_.depth() + kSpareLevels;
  depth_limit_ = std::min(std::max(plan_.shock_depth, for_data), depth_limit_);
}

void Adaptivity::adapt(double travel, double unresolved) {
  const Thresholds limits = thresholds(unresolved);
  const Forest& forest = hierarchy_.forest();
  reset_twigs(false);
  mark(travel, limits.refine);
  for (int l = 1, depth = forest.depth(); l < depth; ++l) {
    mark_for_keeping(forest.level(l - 1), forest.level(l), estimates_[l].indicator, limits.coarsen,
                     twigs_[l - 1]);
  }
  add_level_if_marked();
  hierarchy_.set_twigs(twigs_);
}

bool Adaptivity::refine(double travel, double unresolved) {
  reset_twigs(true);
  mark(travel, thresholds(unresolved).refine);
  add_level_if_marked();
  return hierarchy_.set_twigs(twigs_);
}

void Adaptivity::reset_twigs(bool keep_current) {
  twigs_.resize(hierarchy_.levels());
  for (int l = 0; l < hierarchy_.levels(); ++l) {
    twigs_[l].clear();
    if (keep_current) twigs_[l] = hierarchy_.forest().level(l).twigs;
  }
}

void Adaptivity::mark(double travel, double refine) {
  for (int l = 0, last = std::min(hierarchy_.depth(), depth_limit_ - 1); l < last; ++l) {
    const Grid& grid = hierarchy_[l].grid;
    const double buffer =
        std::clamp(std::ceil(travel / grid.width), 1.0, static_cast<double>(grid.mesh.extent));
    mark_for_refinement(grid.mesh, estimates_[l].indicator, refine, static_cast<Position>(buffer), twigs_[l]);
  }
}

void Adaptivity::add_level_if_marked() {
  const int top = hierarchy_.levels() - 1;
  if (twigs_[top].empty()) return;
  hierarchy_.add_level(plan_.levels[top + 1]);
  twigs_.emplace_back();
}

}  // namespace coppice
