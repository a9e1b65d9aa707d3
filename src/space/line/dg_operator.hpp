#pragma once

#include <cstdint>
#include <memory>
#include <span>

#include "space/discretization.hpp"
#include "space/line/shocks/artificial_viscosity.hpp"
#include "space/line/shocks/limiter.hpp"
#include "space/line/solvers/implicit_solver.hpp"
#include "space/line/terms/convection.hpp"
#include "space/line/terms/sources.hpp"

namespace coppice {

/// The discontinuous Galerkin spectral element discretisation of a problem on one level.
class DgOperator final : public Discretization {
 public:
  DgOperator(const Problem& problem, const Grid& grid, const SpaceOptions& options);

  /// Fixes the coefficients of a step from its initial value. `finest` is the finest level in use.
  void begin_step(const Field& u, double step, const Grid& finest);
  /// Gives each node its time.
  void set_times(std::span<const double> times);

  [[nodiscard]] const Layout& layout() const override { return grid_; }
  void convection(int node, const Field& u, Rate& rate) override { convection_.evaluate(node, u, rate); }
  void add_diffusion(int node, const Field& u, Rate& rate) override;
  void add_source(int node, Rate& rate) override { sources_.add(node, rate.values); }
  [[nodiscard]] bool diffusion_is_linear() const override { return !equation_.traits().has_diffusion_matrix; }
  void factor(int system, double step, double lax_wendroff) override;
  void add_implicit(int node, const Field& u, Rate& rate) override {
    diffusion_.add(implicit_, node, u, rate);
  }
  void solve(int system, Field& b, FaceField& applied) override;
  void limit(Field& u) override { limited_ = limiter_.apply(u) || limited_; }

  [[nodiscard]] const Boundaries& boundaries() const { return boundaries_; }
  [[nodiscard]] const Sources& sources() const { return sources_; }
  [[nodiscard]] Pack typical_diffusivity(int batch) const { return diffusivities_.typical(batch); }
  /// Whether the artificial viscosity acts on a leaf of this level in this step.
  [[nodiscard]] bool has_shock() const;
  /// Whether the limiter has changed anything since the last call.
  bool take_limited() { return std::exchange(limited_, false); }
  /// The element solves since the last call.
  std::int64_t take_element_solves() { return std::exchange(element_solves_, 0); }

 private:
  [[nodiscard]] OverIntegration over_integration_on(const Grid& finest) const;

  const Equation& equation_;
  const Grid& grid_;
  Boundaries boundaries_;
  Sources sources_;
  OverIntegration over_integration_;
  Convection convection_;
  Diffusion diffusion_;
  DiffusivityModel diffusivities_;
  PositivityLimiter limiter_;
  std::unique_ptr<ArtificialViscosity> shock_capturing_;
  std::unique_ptr<ImplicitSolver> solver_;

  WaveSpeeds speeds_;
  Field artificial_viscosity_;
  Diffusivity implicit_;  // of the last system
  std::int64_t element_solves_ = 0;
  bool limited_ = false;
};

/// Whether these options put an artificial viscosity on this equation.
[[nodiscard]] bool captures_shocks(const Equation& equation, const ShockOptions& options);

}  // namespace coppice
