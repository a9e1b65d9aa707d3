#pragma once

#include <memory>
#include <vector>

#include "space/level_operator.hpp"
#include "space/line/shocks/compression_viscosity.hpp"
#include "space/line/solvers/block_solver.hpp"
#include "space/line/terms/convection.hpp"
#include "space/line/terms/gradient_term.hpp"

namespace coppice::line {

/// The discontinuous Galerkin spectral element discretisation of a problem on one level, or on the leaves.
class DgOperator final : public LevelOperator {
 public:
  /// `scales` are the typical magnitudes of the components, as Domain gives them.
  DgOperator(const Problem& problem, const LineGrid& grid, const SpaceOptions& options,
             const PointState& scales);

  void convection(int node, const Field& u, Rate& rate) override;
  void linearize(int node, const Field& u) override;
  [[nodiscard]] bool is_linear() const override;
  [[nodiscard]] bool depends_on_time() const override;
  void factor_linearized(int system, double step) override { linearized_->factor_assembled(system, step); }
  void solve_linearized(int system, Field& b, FaceField* applied) override;

  [[nodiscard]] Pack typical_diffusivity(int batch, int component) const override {
    return diffusivities_.typical(batch, component);
  }
  [[nodiscard]] double inflow(const FaceField& flux, int component) const override;
  [[nodiscard]] double max_diffusivity(const Field& u, double time) const override {
    return diffusivities_.max_at(u, time);
  }

 private:
  void viscosity_by_compression(const Field& u, double step, Field& viscosity, IdleFields /*idle*/) override {
    compression_.evaluate(u, step, captured_, viscosity);
  }
  void freeze_coefficients(const Field& u, const Grid& finest) override;
  void release_shocks(double step, Field& end, FaceField& applied) override;

  void add_viscous_terms(int node, const Field& u, Rate& rate) override;
  [[nodiscard]] bool viscous_terms_are_linear() const override {
    return diffusivities_.constant() && has_plain_ends_;
  }
  void factor_viscous_terms(int system, double step, double lax_wendroff, bool exact) override;
  void add_implicit_viscous_terms(int node, const Field& u, Rate& rate) override {
    diffusion_.add(*last_, node, u, rate);
  }
  void solve_viscous_terms(int system, Field& b, FaceField& applied) override {
    solver_of_[system]->solve(system, b, applied);
  }

  const LineGrid& grid_;
  bool has_plain_ends_;  // neither boundary is mixed or depends on the state
  Boundaries boundaries_;
  Convection convection_;
  GradientTerm gradient_;
  Diffusion diffusion_;
  DiffusivityModel diffusivities_;
  CompressionViscosity compression_;
  std::unique_ptr<ImplicitSolver> solver_;
  std::unique_ptr<ImplicitSolver> split_solver_;  // made at its first use
  Linearizer linearizer_;
  Transport transport_;
  std::unique_ptr<BlockSolver> linearized_;  // made at its first use

  Diffusivity implicit_;
  const Diffusivity* last_ = &implicit_;    // the coefficients of the system that was set up last
  std::vector<ImplicitSolver*> solver_of_;  // the solver that has factored each system
};

}  // namespace coppice::line
