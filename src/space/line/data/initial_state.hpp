#pragma once

#include <span>

#include "mesh/line/line_forest.hpp"
#include "physics/point_state.hpp"
#include "physics/problem.hpp"
#include "physics/units.hpp"

namespace coppice::line {

/// The initial state of a problem in conserved variables, at any places. Throws Breakdown where it is not
/// finite or not physical.
class InitialState {
 public:
  /// `scales` are the typical magnitudes of the components.
  InitialState(const Problem& problem, const PointState& scales);

  /// Component c at pack i of the n is `u[c * n + i]`.
  void on_packs(int n, const Pack* x, Pack* u) const;
  void at(std::span<const double> x, PointState* states) const;

  /// max_c |a_c - b_c|, in the Units of the problem
  [[nodiscard]] double distance(const PointState& a, const PointState& b) const;

  /// The jump that the state beyond one end sends into the domain: the change of the flux over the wave
  /// speed. What no wave carries in does not count, and viscosity makes a smooth layer of it.
  [[nodiscard]] double entering_jump(Side side, double time, const PointState& inner,
                                     const PointState& outer) const;

  /// Where two materials meet, waves start from a jump in the flux, and diffusion from one in the value. A
  /// variable that
  /// does neither keeps its jump on the face.
  [[nodiscard]] double jump_at_joint(double x, const PointState& left, const PointState& right) const;

  const Problem& problem;
  const Units units;
};

}  // namespace coppice::line
