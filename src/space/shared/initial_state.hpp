#pragma once

#include <span>

#include "physics/point_state.hpp"
#include "physics/problem.hpp"
#include "physics/units.hpp"

namespace coppice {

/// Differences in the initial data below this fraction of their scale are not jumps.
inline constexpr double kMinJump = 1e-6;

/// The initial state of a problem in conserved variables, at any points. Throws Breakdown where it is not
/// finite or not physical.
class InitialState {
 public:
  /// `scales` are the typical magnitudes of the components.
  InitialState(const Problem& problem, const PointState& scales);

  /// Evaluates the state at n packs of points. Component c at pack i is `u[c * n + i]`.
  void on_packs(int n, PointPacks at, Pack* u) const;
  void at(Function::Coordinates points, PointState* states) const;
  void on_line(std::span<const double> x, PointState* states) const { at({x}, states); }

  /// max_c |a_c - b_c|, in the Units of the problem
  [[nodiscard]] double distance(const PointState& a, const PointState& b) const;

  /// The jump that the state beyond a boundary with this outward normal sends into the domain: the change of
  /// the flux over the wave speed. A mismatch that no wave carries in does not count. With viscosity the
  /// result is 0, since the jump becomes a smooth layer.
  [[nodiscard]] double entering_jump(const PointInTime& at, const Vector& normal, const PointState& inner,
                                     const PointState& outer) const;
  /// The size of the initial jump at a material interface. There, waves start from a jump in the flux, and
  /// diffusion from one in the value. A variable that does neither keeps its jump on the face.
  [[nodiscard]] double jump_at_interface(double x, const PointState& left, const PointState& right) const;

  const Problem& problem;
  const Units units;
};

}  // namespace coppice
