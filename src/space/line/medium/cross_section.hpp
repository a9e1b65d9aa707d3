#pragma once

#include <algorithm>
#include <array>

#include "coppice/detail/equation_interface.hpp"
#include "physics/problem.hpp"
#include "space/line/traces.hpp"

namespace coppice::line {

/// Whether a variable is an even or an odd function of the distance from the axis. The flux of an even
/// variable vanishes on the axis.
enum class Parity { even, odd };

/// The flux v u of an advective law need not vanish on the axis, because it only stands for the term v u_x.
[[nodiscard]] inline Parity parity_of_flux(const Equation& equation, int component) {
  const EquationTraits& traits = equation.traits();
  return traits.advective || std::ranges::count(traits.reflected, component) > 0 ? Parity::odd : Parity::even;
}

/// The area A(x) of the cross-section on one mesh. The axis is an end of the domain at which A vanishes.
///
/// The equation of each node is the planar one plus the geometric term of the product rule, times A at that
/// node. This form conserves, and has the planar order of accuracy at every node, which the Galerkin form on
/// Lobatto nodes lacks. A node on the axis takes the limit of that equation, times an area that is too small
/// to show in any total.
class CrossSection {
 public:
  CrossSection(const Problem& problem, const LineGrid& grid);

  /// `coordinates` are those of the nodes. Throws Breakdown.
  void update(const Field& coordinates);

  /// Writes the volume terms of -(A F)_x on the elements of a batch, for the nodal values of F. Returns what
  /// they add to each element's total, which is 0 except for an odd variable on the axis.
  Pack divergence(int batch, Parity parity, const Pack* flux, Pack* r) const;

  [[nodiscard]] bool has_axis(Side side) const;
  [[nodiscard]] const Field& at_nodes() const { return areas_; }

  // The areas on both sides of each face, in one row. At a boundary both sides have the same.
  Traces faces;
  FaceField open_area;  ///< the smaller of the two areas, through which waves pass

 private:
  const Problem& problem_;
  const LineGrid& grid_;
  std::array<double, 2> powers_;
  Field areas_;
  Field slopes_;  // w D A: the reference derivative of A, times the quadrature weights
  Field axes_;    // for each side, α in A ~ r^α if the element ends on the axis there, and else 0
};

}  // namespace coppice::line
