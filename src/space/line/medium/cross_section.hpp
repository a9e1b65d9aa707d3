#pragma once

#include <algorithm>
#include <array>

#include "coppice/detail/equation_interface.hpp"
#include "physics/problem.hpp"
#include "space/line/traces.hpp"

namespace coppice::line {

/// How a variable behaves across the axis. The flux of an even one vanishes there.
enum class Parity { even, odd };

/// The v u of an advective law need not vanish, because it stands for v u_x.
[[nodiscard]] inline Parity parity_of_flux(const Equation& equation, int component) {
  const EquationTraits& traits = equation.traits();
  return traits.advective || std::ranges::count(traits.reflected, component) > 0 ? Parity::odd : Parity::even;
}

/// The area A(x) on one mesh.
///
/// The equation of each node is the planar one with the geometric term of the product rule, times A at that
/// node. That is exact to the planar order at every node, which the Galerkin form on Lobatto nodes is not,
/// and it conserves. A node on the axis has the limit of that equation, times an area that is too small to
/// show in any total.
class CrossSection {
 public:
  CrossSection(const Problem& problem, const LineGrid& grid);

  /// `coordinates` are those of the nodes. Throws Breakdown.
  void update(const Field& coordinates);

  /// Writes the terms of -(A F)_x within the elements of a batch, for the nodal values of F, and returns what
  /// they add to each element's total. That is 0, but for an odd variable on the axis.
  Pack divergence(int batch, Parity parity, const Pack* flux, Pack* r) const;

  [[nodiscard]] bool has_axis(Side side) const;
  [[nodiscard]] const Field& at_nodes() const { return areas_; }

  // Each has one row. At the ends of the domain both sides are the same.
  Traces faces;
  FaceField open;  ///< the lesser of them, through which waves pass

 private:
  const Problem& problem_;
  const LineGrid& grid_;
  std::array<double, 2> powers_;
  Field areas_;
  Field slopes_;  // w D A
  Field axes_;    // for each side, the power on an element whose end lies on the axis, and 0 elsewhere
};

}  // namespace coppice::line
