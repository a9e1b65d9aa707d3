#pragma once

#include <vector>

#include "physics/units.hpp"
#include "space/level_operator.hpp"
#include "space/spectrum.hpp"
#include "space/tensor/curved/curved_solver.hpp"
#include "space/tensor/shocks/shock_viscosity.hpp"
#include "space/tensor/solvers/diffusion_solver.hpp"
#include "space/tensor/solvers/element_solver.hpp"
#include "space/tensor/stage_order.hpp"
#include "space/tensor/terms/convection.hpp"
#include "space/tensor/terms/diffusion.hpp"
#include "space/tensor/terms/diffusivities.hpp"

namespace coppice::tensor {

/// The discontinuous Galerkin spectral element discretisation of a problem on one level of quadrilaterals or
/// hexahedra.
///
/// The implicit operator L diffuses each component by itself, with one coefficient on each element. The
/// artificial viscosity acts within each element, and leaves the faces to the upwind flux. There is no
/// Jacobian of the fluxes, and so there are no linearised sweeps.
template <int Dim>
class TensorOperator final : public LevelOperator {
 public:
  /// `scales` are the typical magnitudes of the components, from Domain::scales().
  TensorOperator(const Problem& problem, const TensorGrid<Dim>& grid, const SpaceOptions& options,
                 const PointState& scales);

  void convection(int node, const Field& u, Rate& rate) override { convection_.evaluate(node, u, rate); }
  [[nodiscard]] Pack typical_diffusivity(int batch, int component) const override {
    return diffusivities_.typical(batch, component);
  }
  [[nodiscard]] double explicit_penalty() const override { return kExplicitPenalty; }
  [[nodiscard]] double inflow(const FaceField& flux, int component) const override;
  [[nodiscard]] double max_diffusivity(const Field& u, double time) const override {
    return diffusivities_.max_at(u, time);
  }

 private:
  /// The penalty of explicit steps is just above the least that is stable. That makes their diffusion 2.7
  /// times less stiff than the usual penalty of 1 does.
  static constexpr double kExplicitPenalty = 1.1 * kMinPenalty;

  struct System {
    double step = 0;
    double lax_wendroff = 0;    ///< the diffusivity of the Lax-Wendroff term
    double relative_error = 0;  ///< the relative error that a solve may leave
  };

  void viscosity_by_compression(const Field& u, double step, Field& viscosity, IdleFields idle) override {
    viscosity_.evaluate(u, step, captured_, viscosity, idle);
  }
  void freeze_coefficients(const Field& u, const Grid& finest) override;

  void evaluate_terms(const Field& u, FaceField* flux, const std::function<void(int, Pack*)>& take) override;

  void add_viscous_terms(int node, const Field& u, Rate& rate) override { add_with(0, node, u, rate); }
  [[nodiscard]] bool viscous_terms_are_linear() const override;
  void factor_viscous_terms(int system, double step, double lax_wendroff, bool exact) override;
  /// Adds r_d itself in place of the part of L that stands for it.
  void add_implicit_viscous_terms(int node, const Field& u, Rate& rate) override {
    add_with(systems_[last_].lax_wendroff, node, u, rate);
  }
  void solve_viscous_terms(int system, Field& b, FaceField& applied) override;
  /// Adds the viscous terms, with a Lax-Wendroff term of this diffusivity.
  void add_with(double lax_wendroff, int node, const Field& u, Rate& rate);

  void add_artificial_viscosity(int batch, const Pack* u, Pack* r) const;

  const TensorGrid<Dim>& grid_;
  Units units_;
  Boundaries<Dim> boundaries_;
  Convection<Dim> convection_;
  Diffusion<Dim> diffusion_;
  mutable Diffusivities<Dim> diffusivities_;  // max_at() writes to its scratch
  ShockViscosity<Dim> viscosity_;
  ElementSolver<Dim> element_solver_;
  DiffusionSolver<Dim> diffusion_solver_;
  CurvedSolver<Dim> curved_solver_{grid_, boundaries_, diffusion_solver_};

  double penalty_ = 1;  // the interior penalty μ, divided by P (P + 1) / h
  std::vector<System> systems_;
  int last_ = 0;  // the system that was set up last
  Field coefficients_;
  StageOrder<Dim> order_{grid_};
  Field rates_;  // of a stage: one batch, or with diffusion the rows of `order_`
};

}  // namespace coppice::tensor
