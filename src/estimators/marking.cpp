#include "estimators/marking.hpp"

#include <algorithm>
#include <cmath>

namespace coppice {
namespace {

/// The tail of a feature that its elements nearly resolve falls by less than this from one to the next. A
/// steeper fall is an edge, which gives no notice of its coming.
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

void mark_for_refinement(const MeshLevel& mesh, const Field& indicator, double refine, RangeSet& marked) {
  marked.clear();
  for_each_stretch(
      mesh, [&](int slot) { return indicator.at(slot, 0) > refine; },
      [&](Range stretch) { marked.insert(stretch); });
}

/// Between two elements the indicator is taken to vary exponentially, as the tail of a front does.
void mark_ahead(const Grid& grid, const Field& indicator, double refine, double share, RangeSet& marked) {
  const auto will_exceed = [&](int slot) {
    const double own = indicator.at(slot, 0);
    double most = own;
    for (const int next : grid.neighbours(slot)) {
      if (next != kNoElement && grid.mesh.elements[next].active())
        most = std::max(most, indicator.at(next, 0));
    }
    return most > refine && most * std::pow(std::max(own / most, kSteepestTail), 1 - share) > refine;
  };
  marked.clear();
  for_each_stretch(grid.mesh, will_exceed, [&](Range stretch) { marked.insert(stretch); });
}

void mark_for_keeping(const MeshLevel& mesh, const MeshLevel& fine, const Field& indicator,
                      const Field& fine_indicator, double least_kept, double coarsen, RangeSet& twigs) {
  const auto needed = [&](int child) {
    return fine.elements[child].state == ElementState::twig || fine_indicator.at(child, 0) > coarsen;
  };
  for_each_stretch(
      mesh,
      [&](int slot) {
        const int child = mesh.elements[slot].first_child;
        bool any = child != kNoElement && indicator.at(slot, 0) > least_kept;
        for (int k = 0; child != kNoElement && k < fine.ratio; ++k) any = any || needed(child + k);
        return any;
      },
      [&](Range stretch) { twigs.insert(stretch); });
}

}  // namespace coppice
