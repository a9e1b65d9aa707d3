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
/// dimension. Each sum is then averaged across the lines, along one further axis after the other.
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

  /// Sets `changes_` from the `roughness` of each element.
  void find_changes(const Field& roughness);
  /// Weighs values at the reference coordinates `from` by their distance from each node: fully up to
  /// `plateau`, and not at all beyond `plateau + reach`.
  [[nodiscard]] Smoothing smoothing(const std::vector<double>& from, double plateau, double reach) const;
  /// Smooths the variation of each axis a along the axis (a + pass) mod Dim. Both fields have a block for
  /// each a.
  void smooth(const Smoothing& weights, int pass, const Field& from, Field& to);
  void combine(const std::vector<Mask>& where, Field& viscosity) const;

  const TensorGrid<Dim>& grid_;
  const WaveSpeeds& speeds_;
  ShockSensor sensor_;
  NeighbourEntries facing_speeds_;
  std::vector<NeighbourEntries> lines_beyond_;  // for each pass

  // Scratch.
  Field near_;     // the largest roughness around each element, and minus the smallest speed of sound there
  Field changes_;  // of the speeds, by axis and line: at the lower face, between the nodes, at the upper face
  Field variations_;  // the smoothed changes, for each axis at the nodes
  std::array<std::vector<Pack>, 2> beyond_;
};

}  // namespace coppice::tensor
