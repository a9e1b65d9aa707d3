#pragma once

#include <optional>

#include "space/tensor/solvers/eigenbasis.hpp"
#include "space/tensor/tensor_grid.hpp"

namespace coppice::tensor {

/// Solves (𝓜 - step L) δ = b where L is the artificial viscosity alone, which couples no elements. L takes a
/// constant on each element, and only the part of the viscosity that is too stiff for an explicit step.
template <int Dim>
class ElementSolver {
 public:
  explicit ElementSolver(const TensorGrid<Dim>& grid) : grid_(grid) {}

  /// `viscosity` has the maximum of the artificial viscosity on each element.
  void solve(double step, const Field& viscosity, Field& b);

 private:
  const TensorGrid<Dim>& grid_;
  std::optional<Eigenbasis<Dim>> basis_;  // made at its first use
  std::vector<Pack> factors_;
};

}  // namespace coppice::tensor
