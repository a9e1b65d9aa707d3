#include "estimators/adaptivity.hpp"

#include <algorithm>
#include <cmath>

#include "estimators/marking.hpp"

namespace coppice {
namespace {

/// Features are taken to cross at least this fraction of an element in a step. Diffusion moves a feature
/// without any wave, and a step that is accurate in time moves it about this far.
constexpr double kMinCrossed = 1.0 / 3;

}  // namespace

void Adaptivity::adapt(const Marking& marking, int bottom) {
  const Forest& forest = hierarchy_.forest();
  twigs_.resize(forest.levels());
  for (RangeSet& twigs : twigs_) twigs.clear();
  mark(marking, bottom, forest.depth() - 1);
  for (int l = bottom + 1, depth = forest.depth(); l < depth; ++l) {
    // Behind a feature that travels, each element that drops its children adds its error to the same wave.
    const Grid& grid = hierarchy_[l - 1].grid;
    const double crossings = lane(estimates_.transport().crossings(Pack(grid.width), grid.degree), 0);
    const double min_kept = crossings > 1 ? marking.thresholds.refine / std::sqrt(crossings) : HUGE_VAL;
    mark_for_keeping(grid.mesh, forest.level(l), estimates_[l - 1].indicator, estimates_[l].indicator,
                     min_kept, marking.thresholds.coarsen, twigs_[l - 1]);
  }
  forest.nest_within(bottom, twigs_);
  fit_into_memory(bottom);
  hierarchy_.set_twigs(twigs_);
}

int Adaptivity::fit_into_memory(int bottom) {
  const Forest& forest = hierarchy_.forest();
  if (!affordable_depth_ || forest.levels() == 1) return forest.levels();
  std::vector<double> active(forest.levels());
  for (int l = 1; l < forest.levels(); ++l) {
    for (const Range& range : twigs_[l - 1].ranges())
      active[l] += static_cast<double>((range.end - range.begin) * forest.level(l).ratio);
  }
  hierarchy_.ranks().sum(active);
  active[0] = static_cast<double>(forest.level(0).extent);
  std::erase(active, 0);
  const int depth = affordable_depth_(active);
  for (int l = std::max(depth - 1, bottom); l < forest.levels(); ++l) twigs_[l].clear();
  return depth;
}

bool Adaptivity::would_refine(const Marking& marking, int bottom, int top) {
  refined_twigs(marking, bottom, top);
  bool differs = false;
  for (int l = bottom; l <= top; ++l) differs = differs || twigs_[l] != hierarchy_.forest().level(l).twigs;
  return hierarchy_.ranks().any(differs);
}

void Adaptivity::cut(int depth) {
  const Forest& forest = hierarchy_.forest();
  twigs_.assign(forest.levels(), {});
  for (int l = 0; l + 1 < std::min(depth, forest.levels()); ++l) twigs_[l] = forest.level(l).twigs;
  hierarchy_.set_twigs(twigs_);
}

std::vector<RangeSet>& Adaptivity::refined_twigs(const Marking& marking, int bottom, int top) {
  const Forest& forest = hierarchy_.forest();
  twigs_.resize(forest.levels());
  for (int l = 0; l < forest.levels(); ++l) twigs_[l] = forest.level(l).twigs;
  mark(marking, bottom, top);
  forest.nest_within(bottom, twigs_);
  // Refining never removes a level. The next adaptation does, if that level no longer fits.
  if (fit_into_memory(bottom) < forest.depth()) {
    for (int l = 0; l < forest.levels(); ++l) twigs_[l] = forest.level(l).twigs;
  }
  return twigs_;
}

void Adaptivity::mark(const Marking& marking, int bottom, int top) {
  const Forest& forest = hierarchy_.forest();
  for (int l = bottom; l <= std::min(top, std::max(marking.depth_limit, marking.depth_at_corners) - 2); ++l) {
    const Grid& grid = hierarchy_[l].grid;
    const bool only_corners = l > marking.depth_limit - 2;
    if (only_corners) at_corners_.assign(estimates_[l].indicator);
    for (int slot = 0; only_corners && slot < grid.size(); ++slot)
      at_corners_.at(slot, 0) *= grid.touches_reentrant_corner(slot) ? 1 : 0;
    const Subcycling& subcycling = marking.subcycling;
    const double crossed = marking.travel * subcycling.fraction(l) / grid.width;
    // A zone reaches ahead either by the predicted indicators, or by a buffer of whole elements.
    const bool predicts = marking.is_predictive && crossed < 1;
    const double buffer =
        predicts ? 0 : std::max(std::ceil(crossed), 1.0) + (subcycling.halves(l + 1) ? subcycling.margin : 0);
    mark_for_refinement(grid, only_corners ? at_corners_ : estimates_[l].indicator, marking.thresholds.refine,
                        predicts ? std::max(crossed, kMinCrossed) : 0, marked_);
    const auto reach = static_cast<Position>(std::min(buffer, static_cast<double>(grid.mesh.extent)));
    forest.insert_with_neighbours(l, marked_, reach, twigs_[l]);
  }
  if (hierarchy_.ranks().any(!twigs_.back().empty())) {
    hierarchy_.add_level(shapes_[forest.levels()]);
    twigs_.emplace_back();
  }
}

}  // namespace coppice
