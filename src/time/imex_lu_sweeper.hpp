#pragma once

#include "time/sweeper.hpp"

namespace coppice {

/// An IMEX sweeper that leaves the convection explicit, and weights the implicit terms by the matrix D of the
/// LU trick, Collocation::triangular. Each sweep then multiplies the errors of stiff modes by about 0.2,
/// against 0.7 with the weights of backward Euler.
class ImexLuSweeper final : public Sweeper {
 public:
  /// Uses backward differences over up to three earlier nodes, and extrapolates the convection from those
  /// nodes.
  void predict(Slab& slab) override;
  /// With δ = new - old, the residual R of the old iterate, and y_j = Δt D_jj L δ_j:
  ///   (𝓜 - Δt D_mm L) δ_m = R_m + 𝓜 δ_{m-1} + Δ_m [r_c(new u_{m-1}) - r_c(old u_{m-1})]
  ///                         + Σ_{j<m} (D_mj - D_{m-1,j}) y_j / D_jj.
  void correct(Slab& slab) override;

 private:
  /// Replaces δ_m by y_m, and adds the terms of the nodes up to m to the right-hand side of the next.
  void carry_forward(Slab& slab, int m);

  Rate old_convection_;
  Rate stage_;  // in a sweep, the right-hand side of a solve and the fluxes of its solution
};

}  // namespace coppice
