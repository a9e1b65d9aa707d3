#pragma once

#include <algorithm>

#include "space/line/traces.hpp"

namespace coppice::line {

/// Rates how badly the elements resolve some variables, by their last modes and their jumps at the faces:
/// from 0 on a resolved element to 1 at a discontinuity.
class Roughness {
 public:
  explicit Roughness(const LineGrid& grid) : grid_(grid) {}

  /// Rates all elements as resolved.
  void clear();
  /// Takes a variable into account, given its nodal values and the scale of each element.
  void raise(const Field& values, const Field& scales);
  /// The same, on the scale of the element's mean if the variable is positive, or else of its whole range.
  void raise(const Field& values, bool positive);
  /// Rates the elements outside `where` as resolved.
  void confine(const std::vector<Mask>& where);

  /// Calls `visit(slot, roughness)` for each element that is not resolved.
  template <class Visit>
  void for_each(Visit visit) const {
    for (int b = 0; b < grid_.batches; ++b) {
      if (!xsimd::any(rating_(b, 0) > Pack(0))) continue;
      for (int l = 0; l < kLanes; ++l) {
        if (lane(rating_(b, 0), l) > 0) visit(b * kLanes + l, lane(rating_(b, 0), l));
      }
    }
  }

 private:
  [[nodiscard]] double range_of(const Field& values) const;

  const LineGrid& grid_;
  Field rating_;
  // Scratch.
  Field scales_;
  Traces traces_;
};

}  // namespace coppice::line
