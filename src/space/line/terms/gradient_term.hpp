#pragma once

#include "physics/differences.hpp"
#include "space/line/line_grid.hpp"

namespace coppice::line {

/// Turns the divergence of a part of the flux into a plain gradient. It adds p A_x to the momentum of a gas,
/// and u (A v)_x to an advective law.
///
/// The factor is what the convection makes of a constant p or u, so a gas at rest and a constant u stay to
/// round-off.
class GradientTerm {
 public:
  GradientTerm(const Equation& equation, const LineGrid& grid);

  [[nodiscard]] bool acts() const { return component_ >= 0; }
  void add(double time, const Field& u, Rate& rate);
  /// Adds its Jacobian at each node, in the layout of Equation.
  void add_jacobian(double time, const Field& u, Differences& differences, Field& jacobian);

 private:
  void update_factor(double time);

  const Equation& equation_;
  const LineGrid& grid_;
  int component_ = -1;
  Field factor_;
  // For which the factor holds.
  int version_ = -1;
  double time_ = 0;
  // Scratch.
  FaceField ones_;
  FaceField faces_;
};

}  // namespace coppice::line
