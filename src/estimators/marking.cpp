#include "estimators/marking.hpp"

#include <algorithm>
#include <cmath>

namespace coppice {
namespace {

/// The tail of a nearly resolved feature keeps more than this fraction from one element to the next. A
/// steeper fall is a sharp front, which gives no notice of its coming.
constexpr double kSteepestTail = 1e-4;

/// Calls `take(range)` for each stretch of active elements that meet the condition.
template <class Condition, class Take>
void for_each_stretch(const MeshLevel& mesh, Condition condition, Take take) {
  for (const Patch& patch : mesh.patches) {
    for (int slot = patch.begin; slot < patch.end; ++slot) {
      const int first = slot;
      while (slot < patch.end && condition(slot)) ++slot;
      if (slot > first) take(Range{mesh.elements[first].position, mesh.elements[slot - 1].position + 1});
    }
  }
}

}  // namespace

/// Between two elements the indicator is taken to vary exponentially, as the tail of a front does.
void mark_for_refinement(const Grid& grid, const Field& indicator, double refine, double fraction,
                         RangeSet& marked) {
  marked.clear();
  const auto insert = [&](Range stretch) { marked.insert(stretch); };
  if (fraction == 0)
    return for_each_stretch(grid.mesh, [&](int slot) { return indicator.at(slot, 0) > refine; }, insert);

  std::vector<double> indicators(grid.size());
  for (int slot = 0; slot < grid.size(); ++slot) indicators[slot] = indicator.at(slot, 0);
  grid.mesh.add_ghosts(indicators);
  const auto will_exceed = [&](int slot) {
    const double own = indicators[slot];
    double maximum = own;
    for (const int next : grid.neighbours(slot)) {
      if (next != kNoElement && grid.mesh.elements[next].active())
        maximum = std::max(maximum, indicators[next]);
    }
    return maximum > refine &&
           maximum * std::pow(std::max(own / maximum, kSteepestTail), 1 - fraction) > refine;
  };
  for_each_stretch(grid.mesh, will_exceed, insert);
}

void mark_for_keeping(const MeshLevel& mesh, const MeshLevel& fine, const Field& indicator,
                      const Field& fine_indicator, double min_kept, double coarsen, RangeSet& twigs) {
  const auto child_is_needed = [&](int slot) {
    return fine.elements[slot].state == ElementState::twig || fine_indicator.at(slot, 0) > coarsen;
  };
  const auto twig_is_needed = [&](int slot) {
    return mesh.elements[slot].state == ElementState::twig && indicator.at(slot, 0) > min_kept;
  };
  RangeSet kept;
  for_each_stretch(fine, child_is_needed, [&](Range children) {
    kept.insert({children.begin / fine.ratio, (children.end - 1) / fine.ratio + 1});
  });
  twigs.unite(kept);
  kept.clear();
  for_each_stretch(mesh, twig_is_needed, [&](Range stretch) { kept.insert(stretch); });
  twigs.unite(kept);
}

}  // namespace coppice
