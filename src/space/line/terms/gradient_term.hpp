#pragma once

#include "physics/differences.hpp"
#include "space/line/line_grid.hpp"

namespace coppice::line {

/// The term that turns the divergence of a part of the flux into a plain gradient. It adds p A_x to the
/// momentum of a gas in a cross-section of area A, and u (A v)_x to an advective law with the velocity v.
///
/// The factor A_x or (A v)_x is what the discrete convection makes of a constant p or u. So a gas at rest and
/// a constant u are preserved to round-off.
class GradientTerm {
 public:
  GradientTerm(const Equation& equation, const LineGrid& grid);

  [[nodiscard]] bool acts() const { return component_ >= 0; }
  void add(double time, const Field& u, Rate& rate);
  /// Adds the Jacobian of the term at each node, in the layout of Equation.
  void add_jacobian(double time, const Field& u, Differences& differences, Field& jacobian);

 private:
  void update_factor(double time);

  const Equation& equation_;
  const LineGrid& grid_;
  int component_ = -1;
  Field factor_;
  // The version of the grid and the time for which `factor_` holds.
  int version_ = -1;
  double time_ = 0;
  // Scratch.
  FaceField ones_;
  FaceField faces_;
};

}  // namespace coppice::line
