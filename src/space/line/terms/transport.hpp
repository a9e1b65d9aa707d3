#pragma once

#include <array>
#include <vector>

#include "physics/differences.hpp"
#include "space/line/terms/boundaries.hpp"

namespace coppice::line {

/// The coefficients of a linear convection -(A C δ)_x in weak form, and of a linear reaction, for B
/// components.
struct Transport {
  /// Entry (r B + c) (P + 1) + i is C_rc at node i. The field is empty if the equation has neither a flux nor
  /// a diffusivity that depends on u.
  Field nodal;
  std::array<Parity, kMaxComponents> parity{};
  /// The flux through a face is `minus` δ_left + `plus` δ_right. Component r B + c is the entry (r, c).
  Traces faces;
  /// The derivatives of the outer state at each end of the domain, from Boundaries::linearize_outer_state().
  std::array<std::vector<double>, 2> outer_weights;
  /// The Jacobian of the reactions: what δ_c at a node adds to component r of the right-hand side there, in
  /// the layout of `nodal`. It may be empty.
  Field reaction;
};

/// Differentiates the fluxes of an equation by the values of u, with the gradient of u held fixed.
class Linearizer {
 public:
  Linearizer(const Equation& equation, const LineGrid& grid, const Boundaries& boundaries,
             Differences& differences)
      : equation_(equation), grid_(grid), boundaries_(boundaries), differences_(differences) {}

  /// Sets all members of `transport` but the reaction.
  void linearize(int node, const Field& u, Transport& transport);

 private:
  void linearize_faces(int node, const Field& u, Transport& transport);
  /// Subtracts ∂(A u_x) / ∂u, for a diffusivity A that depends on u.
  void add_change_of_diffusivity(double time, const Field& u, Transport& transport);
  /// Adds the derivatives of a boundary's flux that arise because its data depend on the state, or because
  /// its condition couples the components.
  void add_response(Side side, int node, const Field& u, Traces& faces);

  const Equation& equation_;
  const LineGrid& grid_;
  const Boundaries& boundaries_;
  Differences& differences_;
  // Scratch.
  Traces traces_;
  Field viscous_;
  std::vector<Pack> slope_, matrix_;
};

}  // namespace coppice::line
