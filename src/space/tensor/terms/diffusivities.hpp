#pragma once

#include <vector>

#include "space/tensor/terms/boundaries.hpp"

namespace coppice::tensor {

/// One physical diffusivity for each component of each element, as the implicit systems and the controller
/// take it.
template <int Dim>
class Diffusivities {
 public:
  Diffusivities(const Equation& equation, const TensorGrid<Dim>& grid) : equation_(equation), grid_(grid) {}

  /// Fixes the diffusivities for a step from u, for which `boundaries` must be set up. Throws Breakdown if a
  /// diffusivity is negative.
  void freeze(const Field& u, const Boundaries<Dim>& boundaries);
  /// The largest diffusivity that the step will meet on each element, as far as its start tells.
  [[nodiscard]] const Field& bounds() const { return bounds_; }
  [[nodiscard]] Pack typical(int batch, int component) const;
  /// The largest diffusivity of any state u, times Grid::weight_of_diffusivity(), over the active elements of
  /// all ranks.
  [[nodiscard]] double max_at(const Field& u, double time);

 private:
  /// Raises `bounds` of a batch by the diffusion matrix, which it leaves in `matrix_`.
  void raise(const Pack* u, int batch, double time, Pack* bounds);

  const Equation& equation_;
  const TensorGrid<Dim>& grid_;

  Field bounds_;
  Field averages_;  // the element averages of the diagonal of the diffusion matrix
  // Scratch.
  Field spread_;
  std::vector<Pack> matrix_;
};

}  // namespace coppice::tensor
