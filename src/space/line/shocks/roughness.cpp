#include "space/line/shocks/roughness.hpp"

#include <cmath>

#include "fields/kernel.hpp"
#include "space/shared/capturing.hpp"

namespace coppice::line {

void Roughness::clear() {
  rating_.resize(grid_.batches, 1);
  rating_.fill(0);
}

void Roughness::raise(const Field& values, const Field& scales) {
  traces_.gather(grid_, values);
  // Across a gap in the level, at its end or at a material interface, there is no jump to see.
  for (int slot = 0; slot < grid_.size(); ++slot) {
    if (grid_.neighbour(slot, kLeft) == kNoElement || grid_.material.is_interface(slot))
      traces_.minus.at(slot, 0) = traces_.plus.at(slot, 0);
    if (grid_.neighbour(slot, kRight) == kNoElement)
      traces_.plus.at(slot + 1, 0) = traces_.minus.at(slot + 1, 0);
  }
  const int n = grid_.points;

  for (int b = 0; b < grid_.batches; ++b) {
    Pack unresolved = kModeOfJump * max(abs(traces_.minus[0][b] - traces_.plus[0][b]),
                                        abs(right_of(traces_.minus, b, 0) - right_of(traces_.plus, b, 0)));
    for (int k = std::max(n - 2, 2); k < n; ++k) {
      unresolved = max(unresolved, abs(dot(grid_.element.modal.row(k), values[b], n)));
    }
    rating_(b, 0) =
        max(rating_(b, 0),
            keep(grid_.exists[b], roughness_of(unresolved, scales(b, 0), grid_.degree, grid_.components)));
  }
}

void Roughness::raise(const Field& values, bool positive) {
  scales_.resize(grid_.batches, 1);
  if (positive) {
    for (int b = 0; b < grid_.batches; ++b) scales_(b, 0) = grid_.average(values[b]);
  } else {
    scales_.fill(range_of(values));
  }
  raise(values, scales_);
}

void Roughness::confine(const std::vector<Mask>& where) {
  for (int b = 0; b < grid_.batches; ++b) rating_(b, 0) = keep(where[b], rating_(b, 0));
}

double Roughness::range_of(const Field& values) const {
  Pack high(-HUGE_VAL);
  Pack low(HUGE_VAL);
  for (int b = 0; b < grid_.batches; ++b) {
    for (int i = 0; i < grid_.points; ++i) {
      high = select(grid_.exists[b], max(high, values(b, i)), high);
      low = select(grid_.exists[b], min(low, values(b, i)), low);
    }
  }
  return lane_max(high) + lane_max(-low);
}

}  // namespace coppice::line
