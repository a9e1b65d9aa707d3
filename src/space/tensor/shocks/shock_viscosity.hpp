#pragma once

#include <array>
#include <vector>

#include "space/shared/shock_sensor.hpp"
#include "space/tensor/tensor_grid.hpp"

namespace coppice::tensor {

/// An artificial viscosity in proportion to the local convergence of the characteristics, a few nodes wide.
/// The viscosity acts on all components, and is held over a step.
///
/// The changes of the speeds along each line of nodes are summed over a few node spacings, as in one
/// dimension. Each sum is then averaged across the lines. In three dimensions that takes two further axes,
/// and the result is the mean over both orders of these axes, so that it does not depend on how trees are
/// turned.
template <int Dim>
class ShockViscosity {
 public:
  ShockViscosity(const Equation& equation, const TensorGrid<Dim>& grid, const WaveSpeeds& speeds);

  /// Writes ν at the nodes of the elements in `where`. The speeds must have been evaluated for u.
  void evaluate(const Field& u, double step, const std::vector<Mask>& where, Field& viscosity,
                IdleFields idle);

 private:
  /// The weights that the nodes of a line give to the values on it in the lower neighbour, the element and
  /// the upper neighbour.
  using Smoothing = std::array<KernelMatrix, 3>;

  /// One smoothing along all lines of nodes.
  struct Pass {
    NeighbourEntries beyond;       ///< what the lines along each axis read
    std::array<int, Dim> targets;  ///< the block of the result to which the lines along each axis add
  };

  /// Sets `changes_` from the `roughness` of each element.
  void find_changes(const Field& roughness);
  /// Weighs values at the reference coordinates `from` by their distance from each node: fully up to
  /// `plateau`, and not at all beyond `plateau + reach`.
  [[nodiscard]] Smoothing smoothing(const std::vector<double>& from, double plateau, double reach) const;
  /// The pass that takes the variation along each axis a, and averages it along the axis (a + offset) mod
  /// Dim. With `is_second`, that variation has been averaged along the remaining axis before.
  [[nodiscard]] Pass averaging(int offset, bool is_second) const;
  /// Sets `to`, which gets `blocks` values for each node, to the sum of the `passes` over `from`.
  void smooth(const Smoothing& weights, const std::vector<Pass>& passes, const Field& from, int blocks,
              Field& to);
  void add_pass(const Smoothing& weights, const Pass& pass, const Field& from, int b, Pack* to);
  void combine(const std::vector<Mask>& where, Field& viscosity) const;

  const TensorGrid<Dim>& grid_;
  const WaveSpeeds& speeds_;
  ShockSensor sensor_;
  NeighbourEntries facing_speeds_;
  // The passes that sum along the lines, and those that average along the first and the second further axis.
  std::array<std::vector<Pass>, Dim> passes_;

  // Scratch.
  Field near_;     // the largest roughness around each element, and minus the smallest speed of sound there
  Field changes_;  // of the speeds, by axis and line: at the lower face, between the nodes, at the upper face
  Field variations_;  // the smoothed changes, for each axis at the nodes
  std::array<std::vector<Pack>, 2> beyond_;
};

}  // namespace coppice::tensor
