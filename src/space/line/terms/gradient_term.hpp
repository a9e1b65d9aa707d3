#pragma once

#include "physics/differences.hpp"
#include "space/line/line_grid.hpp"

namespace coppice::line {

/// The term that turns the divergence of a part of the flux into a plain gradient, by the product rule:
///
///     A p_x = (A p)_x - p A_x        for the pressure of a gas in a cross-section of area A,
///     A v u_x = (A v u)_x - u (A v)_x    for an advective law, u_t + v u_x = ..., with the velocity v.
///
/// The factor A_x or (A v)_x is what the discrete convection makes of a constant p or u. So a gas at rest and
/// a constant u are preserved to round-off.
class GradientTerm {
 public:
  GradientTerm(const Equation& equation, const LineGrid& grid);

  [[nodiscard]] bool acts() const { return component_ >= 0; }
  void add(double time, const Field& u, Rate& rate);
  /// Adds the Jacobian of the term at each node, by row, column and node, as Equation::jacobian() writes one.
  void add_jacobian(double time, const Field& u, Differences& differences, Field& jacobian);

 private:
  void update_factor(double time);

  const Equation& equation_;
  const LineGrid& grid_;
  int component_ = -1;
  Field factor_;  // A_x or (A v)_x at each node, times its quadrature weight
  // The version of the grid and the time for which `factor_` holds.
  int version_ = -1;
  double time_ = 0;
  // Scratch.
  FaceField ones_;
  FaceField faces_;
};

}  // namespace coppice::line
