#pragma once

#include "time/sweeper.hpp"

namespace coppice {

/// Marches through the nodes with the convection explicit and a diffusion operator L_m implicit.
class SemiImplicitSweeper : public Sweeper {
 public:
  /// 𝓜 u_m = 𝓜 u_{m-1} + Δ_m [r_c(u_{m-1}) + L_m u_m + 𝓜 f_s]
  void predict(Slab& slab) override;

  /// With δ = new - old and the residual R of the old iterate:
  ///   (𝓜 - Δ_m L_m) δ_m = R_m + 𝓜 δ_{m-1} + Δ_m [r_c(new u_{m-1}) - r_c(old u_{m-1})].
  void correct(Slab& slab) final;

 protected:
  /// Solves (𝓜 - Δ_m L_m) δ = Δ_m `stage`, adds δ to u_m, and leaves δ in `stage`.
  static void solve_stage(Slab& slab, int m, Rate& stage);

 private:
  /// The factor of the squared flux Jacobian A_c² in the diffusivity of L_m.
  [[nodiscard]] virtual double lax_wendroff(double substep) const = 0;
  /// A second stage that follows the predictor's solve at node m.
  virtual void after_prediction(Slab& /*slab*/, int /*m*/) {}
  /// A second stage that follows a correction's solve at node m, and must add its change to δ_m too.
  /// `replaced` is r_c(old u_{m-1}) if m > 1.
  virtual void after_correction(Slab& /*slab*/, int /*m*/, const Rate& /*replaced*/, Field& /*delta*/) {}

  /// Adds the terms of node m to the right-hand side of node m + 1.
  void carry_forward(Slab& slab, int m, const Field& delta) const;

  Rate old_convection_;
  Rate stage_;
};

/// IMEX Euler: L_m is the physical and the artificial diffusion.
class ImexEulerSweeper : public SemiImplicitSweeper {
  [[nodiscard]] double lax_wendroff(double /*substep*/) const final { return 0; }
};

/// IMEX Euler sweeps, after an Adams-Bashforth predictor that extrapolates the convection from two nodes.
/// This predictor saves a sweep: for waves, a single sweep then gives the third order.
class ImexAb2Sweeper final : public ImexEulerSweeper {
 public:
  /// (𝓜 - Δ_m L) (u_m - u_{m-1}) = Δ_m r(u_{m-1}) + Δ_m² [r_c(u_{m-1}) - r_c(u_{m-2})] / (2 Δ_{m-1})
  void predict(Slab& slab) override;
};

/// SI(1): L_m also has the Lax-Wendroff term (Δ_m / 2) (A_c² u_x)_x, which allows much longer steps.
class Si1Sweeper : public SemiImplicitSweeper {
  [[nodiscard]] double lax_wendroff(double substep) const final { return substep / 2; }
};

/// SI(2): repeats each solve of SI(1), with the convection taken at the new node.
class Si2Sweeper final : public Si1Sweeper {
  void after_prediction(Slab& slab, int m) override;
  void after_correction(Slab& slab, int m, const Rate& replaced, Field& delta) override;

  Rate second_stage_;
};

}  // namespace coppice
