#pragma once

// The face terms of Bassi and Rebay's first method on curved elements. They take the metric terms of the
// element's own nodes, which makes the operator symmetric.

#include "space/spectrum.hpp"
#include "space/tensor/lines.hpp"

namespace coppice::tensor {

/// The factor of the jump by which it corrects the slope along the reference axis, at the nodes of a side.
[[nodiscard]] inline double reference_lifting(const Grid& grid, Side side) {
  return outward(side) / (2 * grid.element.rule.weights[0]);
}

/// The lifting amounts to the least penalty that is stable. Times |J∇ξ|² / J, this is the factor of the jump
/// in the outward slope by which a `penalty` exceeds the lifting. It includes the area of the face.
[[nodiscard]] inline double excess_penalty(const Grid& grid, double penalty) {
  return (penalty - kMinPenalty) * grid.degree * grid.n / 2;
}

/// What makes up the diffusive outflow of a batch.
template <int Dim>
struct CurvedOutflow {
  int components;
  AlongAxes<Dim> flux;        ///< the Cartesian components at the nodes
  Pack of_flux;               ///< a factor on that flux
  double penalty;             ///< μ over P (P + 1) / h
  const Pack* diffusivities;  ///< of the penalty, for each component
};

/// Sets the element's `halves` of the outflow through a side. These and the `jumps` have the face points of
/// one component after another, `stride` apart.
template <int Dim>
void take_curved_halves(const TensorGrid<Dim>& grid, int batch, Side side, CurvedOutflow<Dim> outflow,
                        int stride, const Pack* jumps, Pack* halves);

}  // namespace coppice::tensor
