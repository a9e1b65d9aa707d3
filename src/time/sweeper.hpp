#pragma once

#include "time/options.hpp"
#include "time/slab.hpp"

namespace coppice {

/// Marches through the nodes of a slab with a first-order method: convection explicit, diffusion implicit.
///
/// SI(1) adds the implicit Lax-Wendroff term (Δ_m / 2) (A_c² u_x)_x to IMEX Euler. SI(2) repeats each solve
/// once, with the convection taken at the new node. A sweeper holds scratch fields, so each level has its
/// own.
class Sweeper {
 public:
  explicit Sweeper(SweeperKind kind)
      : lax_wendroff_(kind != SweeperKind::imex_euler), two_stages_(kind == SweeperKind::si2) {}

  /// First values on the active elements of a slab that has just begun:  𝓜 u_m = 𝓜 u_{m-1} + Δ_m
  /// [r_c(u_{m-1}) + L_m u_m + 𝓜 f_s].
  void predict(Slab& slab);

  /// One correction sweep, with δ = new - old and the residual R of the old iterate:
  ///   (𝓜 - Δ_m L_m) δ_m = R_m + 𝓜 δ_{m-1} + Δ_m [r_c(new u_{m-1}) - r_c(old u_{m-1})].
  void correct(Slab& slab);

 private:
  /// Adds the δ of  (𝓜 - Δ_m L_m) δ = Δ_m `stage_`  to u_m, and leaves δ in `stage_`.
  void solve_stage(Slab& slab, int m);
  /// The second stage of SI(2), which it also adds to δ_m.
  void correct_again(Slab& slab, int m, Field& delta);
  /// Adds the terms of node m to the right-hand side of node m + 1.
  void carry_forward(Slab& slab, int m, const Field& delta) const;

  bool lax_wendroff_;
  bool two_stages_;
  Rate old_convection_;
  Rate stage_;
};

}  // namespace coppice
