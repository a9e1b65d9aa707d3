#pragma once

#include <optional>
#include <utility>
#include <vector>

#include "physics/units.hpp"
#include "space/level_operator.hpp"
#include "space/plane/shocks/bounds_limiter.hpp"
#include "space/plane/shocks/shock_viscosity.hpp"
#include "space/plane/solvers/diffusion_solver.hpp"
#include "space/plane/solvers/element_solver.hpp"
#include "space/plane/terms/convection.hpp"
#include "space/plane/terms/diffusion.hpp"
#include "space/plane/terms/diffusivities.hpp"
#include "space/shared/limiter.hpp"
#include "space/shared/zero_floor.hpp"

namespace coppice::plane {

/// The discontinuous Galerkin spectral element discretisation of a problem on one level of a rectangle.
///
/// The reactions count as a part of r_d, and their Jacobian as one of L. Beyond that, L diffuses each
/// component by itself, with one coefficient on each element. It has no Jacobian of the fluxes, and so offers
/// no linearised sweeps.
class PlaneOperator final : public LevelOperator {
 public:
  /// `scales` are those of Domain.
  PlaneOperator(const Problem& problem, const PlaneGrid& grid, const SpaceOptions& options,
                const PointState& scales);

  [[nodiscard]] const Layout& layout() const override { return grid_; }
  void convection(int node, const Field& u, Rate& rate) override { convection_.evaluate(node, u, rate); }
  void add_diffusion(int node, const Field& u, Rate& rate) override { add_stiff_terms(node, u, 0, rate); }
  void add_source(int node, Rate& rate) override { sources_.add(node, rate.values); }
  [[nodiscard]] bool diffusion_is_linear() const override;
  void factor(int system, double step, double lax_wendroff) override;
  void precondition(int system, double step, double lax_wendroff) override;
  /// Adds r_d itself in place of the part of L that stands for it.
  void add_implicit(int node, const Field& u, Rate& rate) override {
    add_stiff_terms(node, u, systems_[last_].lax_wendroff, rate);
  }
  void solve(int system, Field& b, FaceField& applied) override;
  void limit(Field& u) override { limited_ = limiter_.apply(u) || limited_; }

  void set_times(std::span<const double> times) override;
  void confine_capturing(const std::vector<Mask>& where) override { confined_ = where; }
  void begin_step(const Field& u, double step, const Grid& finest) override;
  void end_step(const Field& start, double step, Field& end, FaceField& applied) override;
  bool keep_non_negative(Field& u, FaceField& applied) override {
    floor_.apply(u, &applied);
    return !equation_.traits().non_negative.empty();
  }

  [[nodiscard]] Pack typical_diffusivity(int batch, int component) const override {
    return diffusivities_.typical(batch, component);
  }
  [[nodiscard]] const Field& reaction_slopes(int node, const Field& u) override;
  [[nodiscard]] bool is_capturing() const override { return capturing_; }
  [[nodiscard]] bool has_shock() const override;
  [[nodiscard]] double max_boundary_value() const override { return boundaries_.lane_max().first; }
  [[nodiscard]] double max_boundary_speed() const override { return boundaries_.lane_max().second; }
  [[nodiscard]] double max_source() const override { return sources_.max_value(); }
  [[nodiscard]] double production(int node, int component) const override {
    return sources_.integral(node, component);
  }
  [[nodiscard]] double inflow(const FaceField& flux, int component) const override;
  [[nodiscard]] double max_wave_speed(const Field& u, double time) const override {
    return equation_.traits().has_flux ? speeds_.max_sum(u, time) : 0;
  }
  [[nodiscard]] double max_velocity(const Field& u, double time) const override {
    return equation_.traits().has_flux ? speeds_.max_length(u, time) : 0;
  }
  [[nodiscard]] double max_diffusivity(const Field& u, double time) const override {
    return diffusivities_.max_at(u, time);
  }
  void sense_shocks(const Field& u, double time, Field& viscosity) const override;
  void limit_everywhere(Field& u) const override;
  bool take_limited() override { return grid_.ranks().any(std::exchange(limited_, false)); }
  std::int64_t take_element_solves() override { return std::exchange(element_solves_, 0); }

  [[nodiscard]] Sources& sources() { return sources_; }

 private:
  struct System {
    double step = 0;
    double lax_wendroff = 0;  ///< the diffusivity of that term
    double fraction = 0;      ///< as in DiffusionSolver
  };

  void add_stiff_terms(int node, const Field& u, double lax_wendroff, Rate& rate);

  const Problem& problem_;
  const Equation& equation_;
  const PlaneGrid& grid_;
  SpaceOptions options_;
  Units units_;
  Boundaries boundaries_;
  Sources sources_;
  Convection convection_;
  Diffusion diffusion_;
  Reactions reactions_;
  // These two place the nodes in scratch of their own.
  mutable Diffusivities diffusivities_;
  mutable WaveSpeeds speeds_;
  ShockViscosity viscosity_;
  PositivityLimiter limiter_;
  BoundsLimiter bounds_;
  ZeroFloor floor_;
  ElementSolver element_solver_;
  DiffusionSolver diffusion_solver_;

  std::optional<std::vector<Mask>> confined_;
  std::vector<Mask> captured_;  // where capturing may act in this step
  bool capturing_ = false;
  bool bounded_ = false;  // whether end_step() has met a jump in this step
  double penalty_ = 1;    // over the grid's own
  std::vector<System> systems_;
  int last_ = 0;  // the system that was set up last
  Field coefficients_;
  Field reaction_slopes_;
  std::int64_t element_solves_ = 0;
  bool limited_ = false;
};

}  // namespace coppice::plane
