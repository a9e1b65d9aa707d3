#pragma once

#include <optional>

#include "space/plane/plane_grid.hpp"
#include "space/plane/solvers/eigenbasis.hpp"

namespace coppice::plane {

/// Solves (𝓜 - step L) δ = b where L is the artificial viscosity alone, which couples no elements. L takes a
/// constant on each element, and only the part of that which is too stiff for an explicit step.
class ElementSolver {
 public:
  explicit ElementSolver(const PlaneGrid& grid) : grid_(grid) {}

  /// `viscosity` has the greatest value on each element.
  void solve(double step, const Field& viscosity, Field& b);

 private:
  const PlaneGrid& grid_;
  std::optional<Eigenbasis> basis_;  // made at its first use
  std::vector<Pack> factors_;
};

}  // namespace coppice::plane
