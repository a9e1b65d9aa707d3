#pragma once

#include <array>

#include "coppice/detail/equation_interface.hpp"
#include "geometry/point.hpp"

namespace coppice {

/// One number for each component.
using PointState = std::array<double, kMaxComponents>;

// The functions of an Equation take packs. The two helpers below hand them a single state and a single point.

inline State<kMaxComponents> in_all_lanes(const Equation& equation, const double* values) {
  State<kMaxComponents> state;
  for (int c = 0; c < equation.components(); ++c) state[c] = Pack(values[c]);
  return state;
}

class UniformPoint {
 public:
  explicit UniformPoint(const PointInTime& at)
      : x_(at.point.x), y_(at.point.y), z_(at.point.z), region_(at.point.region), t_(at.t) {}
  /// Valid while this object lives.
  [[nodiscard]] PointPacks packs() const { return {&x_, t_, &y_, &z_, &region_}; }

 private:
  Pack x_, y_, z_, region_;
  double t_;
};

}  // namespace coppice
