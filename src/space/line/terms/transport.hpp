#pragma once

#include <array>
#include <vector>

#include "physics/differences.hpp"
#include "space/line/terms/boundaries.hpp"

namespace coppice::line {

/// The coefficients of a linear convection -(A C δ)_x in weak form, and of a linear reaction, for B
/// components.
struct Transport {
  /// Entry (r B + c) (P + 1) + i is C_rc at node i. Without a flux or a diffusivity that changes, there are
  /// none.
  Field nodal;
  std::array<Parity, kMaxComponents> parity{};
  /// The flux through a face is `minus` δ_left + `plus` δ_right. Component r B + c is the entry (r, c).
  Traces faces;
  /// At each end of the domain, as Boundaries::linearize_outer_state gives them.
  std::array<std::vector<double>, 2> outer_weights;
  /// What δ_c at a node adds to r_r there, in the layout of `nodal`. May be empty.
  Field reaction;
};

/// Differentiates the fluxes of an equation by the values of u, with its gradient held.
class Linearizer {
 public:
  Linearizer(const Equation& equation, const LineGrid& grid, const Boundaries& boundaries,
             Differences& differences)
      : equation_(equation), grid_(grid), boundaries_(boundaries), differences_(differences) {}

  /// Sets all but the reaction.
  void linearize(int node, const Field& u, Transport& transport);

 private:
  void linearize_faces(int node, const Field& u, Transport& transport);
  /// Subtracts ∂(A u_x) / ∂u.
  void add_change_of_diffusivity(double time, const Field& u, Transport& transport);
  /// Adds what the values at an end do to its data, and to each other.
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
