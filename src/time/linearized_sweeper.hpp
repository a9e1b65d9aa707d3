#pragma once

#include "time/sweeper.hpp"

namespace coppice {

/// Treats the whole right-hand side r implicitly, through its Jacobian J, so that no wave bounds the step. D
/// is the matrix of the LU trick, Collocation::triangular.
class LinearizedSweeper final : public Sweeper {
 public:
  /// One sweep from u_m = u_0.
  void predict(Slab& slab) override;

  /// With δ = new - old, and the residual R of the old iterate summed from node 1 to m:
  ///   (𝓜 - Δt D_mm J) δ_m = R_m + Δt Σ_{j<m} D_mj [r(new u_j) - r(old u_j)].
  void correct(Slab& slab) override;
};

}  // namespace coppice
