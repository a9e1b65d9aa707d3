#pragma once

#include <array>
#include <vector>

#include "space/line/terms/boundaries.hpp"

namespace coppice::line {

/// The coefficients of a linear convection -(C δ)_x in weak form, for B components.
struct Transport {
  /// Entry (r B + c) (P + 1) + i is C_rc at node i.
  Field nodal;
  /// The flux through a face is `minus` δ_left + `plus` δ_right. Component r B + c is the entry (r, c).
  Traces faces;
  /// At each end of the domain, as Boundaries::linearize_outer_state gives them.
  std::array<std::vector<double>, 2> outer_weights;
};

/// Differentiates the fluxes of an equation by the values of u, with its gradient held. What the equation
/// does not give is taken from central differences, which is enough for a Jacobian that only preconditions.
class Linearizer {
 public:
  /// `scales` are the typical magnitudes of the components, or 0.
  Linearizer(const Equation& equation, const LineGrid& grid, const Boundaries& boundaries,
             const PointState& scales)
      : equation_(equation), grid_(grid), boundaries_(boundaries), scales_(scales) {}

  const Transport& at(int node, const Field& u);

 private:
  void choose_least_steps(const Field& u);
  /// Writes the Jacobian of `function(u, f)` at n points, in the layout of Equation.
  template <class Function>
  void differentiate(int n, const Pack* u, Function function, Pack* jacobian);
  void linearize_faces(int node, const Field& u);
  /// Subtracts ∂(A u_x) / ∂u.
  void add_change_of_diffusivity(const Field& u);

  const Equation& equation_;
  const LineGrid& grid_;
  const Boundaries& boundaries_;
  PointState scales_;
  PointState least_steps_{};
  Transport transport_;
  // Scratch.
  Traces traces_;
  Field viscous_;
  std::vector<Pack> shifted_, above_, below_, slope_, matrix_;
};

}  // namespace coppice::line
