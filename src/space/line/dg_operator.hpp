#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "space/level_operator.hpp"
#include "space/line/shocks/artificial_viscosity.hpp"
#include "space/line/shocks/bounds_limiter.hpp"
#include "space/line/solvers/block_solver.hpp"
#include "space/line/solvers/implicit_solver.hpp"
#include "space/line/terms/convection.hpp"
#include "space/line/terms/gradient_term.hpp"
#include "space/line/terms/reactions.hpp"
#include "space/line/terms/sources.hpp"
#include "space/shared/limiter.hpp"
#include "space/shared/zero_floor.hpp"

namespace coppice::line {

/// The discontinuous Galerkin spectral element discretisation of a problem on one level, or on the leaves.
class DgOperator final : public LevelOperator {
 public:
  /// `scales` are those of Domain.
  DgOperator(const Problem& problem, const LineGrid& grid, const SpaceOptions& options,
             const PointState& scales);

  [[nodiscard]] const Layout& layout() const override { return grid_; }
  void convection(int node, const Field& u, Rate& rate) override;
  void add_diffusion(int node, const Field& u, Rate& rate) override;
  void add_source(int node, Rate& rate) override { sources_.add(node, rate.values); }
  [[nodiscard]] bool diffusion_is_linear() const override {
    return diffusivities_.constant() && !problem_.has_robin_boundary() &&
           !problem_.has_boundary(BoundaryKind::mixed);
  }
  void factor(int system, double step, double lax_wendroff) override;
  void precondition(int system, double step, double lax_wendroff) override;
  void add_implicit(int node, const Field& u, Rate& rate) override { diffusion_.add(*last_, node, u, rate); }
  void solve(int system, Field& b, FaceField& applied) override;
  void linearize(int node, const Field& u) override;
  [[nodiscard]] bool is_linear() const override;
  [[nodiscard]] bool depends_on_time() const override;
  void factor_linearized(int system, double step) override { linearized_->factor(system, step); }
  void solve_linearized(int system, Field& b, FaceField* applied) override;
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
  [[nodiscard]] double max_boundary_value() const override { return boundaries_.data.max_value(); }
  [[nodiscard]] double max_boundary_speed() const override { return boundaries_.data.max_speed(); }
  [[nodiscard]] double max_source() const override { return sources_.max_value(); }
  [[nodiscard]] double production(int node, int component) const override {
    return sources_.integral(node, component);
  }
  [[nodiscard]] double inflow(const FaceField& flux, int component) const override;
  [[nodiscard]] double max_wave_speed(const Field& u, double time) const override;
  [[nodiscard]] double max_diffusivity(const Field& u, double time) const override {
    return diffusivities_.max_at(u, time);
  }
  void sense_shocks(const Field& u, double time, Field& viscosity) const override;
  void limit_everywhere(Field& u) const override;
  bool take_limited() override { return std::exchange(limited_, false); }
  std::int64_t take_element_solves() override { return std::exchange(element_solves_, 0); }

  [[nodiscard]] const Boundaries& boundaries() const { return boundaries_; }
  [[nodiscard]] Sources& sources() { return sources_; }

 private:
  void set_up(ImplicitSolver& solver, int system, const Diffusivity& a, double step);

  /// Tells `differences_` the magnitudes of the components.
  void measure(const Field& u);
  [[nodiscard]] double time(int node) const { return boundaries_.data.time(node); }

  const Problem& problem_;
  const Equation& equation_;
  const LineGrid& grid_;
  SpaceOptions options_;
  Boundaries boundaries_;
  Sources sources_;

  Convection convection_;
  GradientTerm gradient_;
  Reactions reactions_;
  Diffusion diffusion_;
  DiffusivityModel diffusivities_;
  PositivityLimiter limiter_;
  BoundsLimiter bounds_;
  ZeroFloor floor_;
  std::unique_ptr<ArtificialViscosity> shock_capturing_;
  std::unique_ptr<ImplicitSolver> solver_;
  std::unique_ptr<ImplicitSolver> split_solver_;  // made at its first use
  PointState scales_;
  Differences differences_;
  Linearizer linearizer_;
  Transport transport_;
  std::unique_ptr<BlockSolver> linearized_;  // made at its first use

  std::optional<std::vector<Mask>> confined_;
  std::vector<Mask> captured_;  // where capturing may act in this step
  bool capturing_ = false;
  bool bounded_ = false;  // whether end_step() has met a jump in this step
  int times_ = 0;
  WaveSpeeds speeds_;
  Field artificial_viscosity_;
  Field reaction_slopes_;
  std::array<Rate, 2> reactions_at_ends_;  // of the step
  Diffusivity implicit_;
  const Diffusivity* last_ = &implicit_;    // of the system that was set up last
  std::vector<ImplicitSolver*> solver_of_;  // each system
  std::int64_t element_solves_ = 0;
  bool limited_ = false;
};

}  // namespace coppice::line
