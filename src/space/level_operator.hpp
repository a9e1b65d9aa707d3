#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "fields/loan.hpp"
#include "space/discretization.hpp"
#include "space/grid.hpp"
#include "space/options.hpp"
#include "space/shared/boundary_data.hpp"
#include "space/shared/bounds_limiter.hpp"
#include "space/shared/limiter.hpp"
#include "space/shared/reactions.hpp"
#include "space/shared/sources.hpp"
#include "space/shared/volume_forms.hpp"
#include "space/shared/wave_speeds.hpp"

namespace coppice {

/// The discretisation of one level, with the set-up of a step and the queries about that step.
///
/// This class has all that is alike in every dimension: the data, the reactions, the limiters and the order
/// of a step's set-up. A space derives from it, and adds the convection, the diffusion and their solvers.
///
/// The reactions count as a part of r_d. Each implicit system first solves for them node by node, and then
/// for the diffusion. Where several ranks share the level, all call each member together, and its result
/// holds for the whole level.
class LevelOperator : public Discretization {
 public:
  [[nodiscard]] const Layout& layout() const final { return grid_; }
  void add_diffusion(int node, const Field& u, Rate& rate) final;
  void add_source(int node, Rate& rate) final { sources_->add(node, rate.values); }
  [[nodiscard]] bool diffusion_is_linear() const final {
    return !reactions_.act() && viscous_terms_are_linear();
  }
  void factor(int system, double step, double lax_wendroff) final {
    set_up(system, step, lax_wendroff, true);
  }
  void precondition(int system, double step, double lax_wendroff) final {
    set_up(system, step, lax_wendroff, false);
  }
  void add_implicit(int node, const Field& u, Rate& rate) final;
  void solve(int system, Field& b, FaceField& applied) final;
  void evaluate_stage(const Stage& stage, const Field& u, FaceField* flux, const RateSink& take) final;
  void limit_stage(Field& u) final;
  void limit(Field& u) final { limited_ = limiter_.apply(u) || limited_; }

  /// Sets the time of each node of the step, and evaluates the boundary data and the sources at those times.
  void set_times(std::span<const double> times);
  /// Confines automatic shock capturing to the elements in `where`, a mask for each batch, from the next step
  /// on. There it also acts on a linear scalar law without viscosity. Other methods ignore the masks.
  void confine_capturing(const std::vector<Mask>& where) { confined_ = where; }
  /// Fixes the coefficients of a step from its initial value, which must stay at its address during the step.
  /// `finest` is the finest level that is solved together with this one.
  void begin_step(const Field& u, double step, const Grid& finest);
  /// Does the work of begin_step() for explicit sweeps, which are stable up to this product of the step and
  /// the sum of all rates. A step that `continues` another on the same mesh keeps all choices that may be
  /// kept. The `idle` fields serve as scratch.
  void begin_explicit_step(const Field& u, double step, double limit, bool continues, IdleFields idle = {});
  /// Applies shock capturing to the result of the current step. This removes the new extrema that a jump has
  /// caused, and lets shocks leave through an outflow, which adds to the fluxes that the step has `applied`.
  void end_step(const Field& start, double step, Field& end, FaceField& applied);
  /// Keeps the non-negative variables, such as concentrations, from going below 0 on the leaves, and adds the
  /// amounts that this creates to `applied`. Returns whether there are any such variables.
  bool keep_non_negative(Field& u, FaceField& applied) const;

  // Queries about the current step.

  /// The physical diffusivity of a component, over its capacity, on each element of a batch.
  [[nodiscard]] virtual Pack typical_diffusivity(int batch, int component) const = 0;
  /// ∂(s / c) / ∂u of the reactions at each node, in the layout of Equation. Valid until the next call.
  [[nodiscard]] const Field& reaction_slopes(int node, const Field& u);
  /// What the artificial viscosity of an explicit step would add to its fastest rate, over the fastest rate
  /// of convection. The step has cut that viscosity down to what it can bear.
  [[nodiscard]] double shock_stiffness() const { return shock_stiffness_; }
  /// The interior penalty of explicit steps, over P (P + 1) / h.
  [[nodiscard]] virtual double explicit_penalty() const { return 1; }
  /// Whether shock capturing may act anywhere.
  [[nodiscard]] bool is_capturing() const { return capturing_; }
  /// Whether shock capturing acts on a leaf. A contact counts only after end_step().
  [[nodiscard]] bool has_shock() const;
  [[nodiscard]] const BoundaryData& boundary_data() const { return boundary_data_; }
  [[nodiscard]] Sources& sources() const { return *sources_; }
  /// What a flux carries into this rank's leaves through the boundary of the domain.
  [[nodiscard]] virtual double inflow(const FaceField& flux, int component) const = 0;

  // Functions of any state u.

  [[nodiscard]] double max_wave_speed(const Field& u, double time) const { return speeds_.max_sum(u, time); }
  [[nodiscard]] SoundSpeeds sound_speeds(const Field& u, double time) const {
    return speeds_.sums_of_sound(u, time);
  }
  [[nodiscard]] double max_velocity(const Field& u, double time) const { return speeds_.max_length(u, time); }
  /// The speed at which waves carry errors. max_wave_speed() refers to the narrowest element, and on a mesh
  /// says little of the others.
  [[nodiscard]] double transport_speed(const Field& u, double time) const {
    return grid_.is_curved ? max_velocity(u, time) : max_wave_speed(u, time);
  }
  /// The largest physical diffusivity on the active elements, over its capacity, and times
  /// Grid::weight_of_diffusivity().
  [[nodiscard]] virtual double max_diffusivity(const Field& u, double time) const = 0;
  /// Writes Persson and Peraire's viscosity of each element, whether or not it is in use.
  void sense_shocks(const Field& u, double time, Field& viscosity) const;
  /// Limits u at all points at which it may be drawn, not only at those that the solver uses.
  void limit_everywhere(Field& u) const;

  /// Whether the limiter has changed anything since the last call.
  bool take_limited() { return grid_.ranks().any(std::exchange(limited_, false)); }
  /// The number of this rank's element solves since the last call.
  std::int64_t take_element_solves() { return std::exchange(element_solves_, 0); }

 protected:
  /// `scales` are the typical magnitudes of the components, from Domain::scales().
  LevelOperator(const Problem& problem, const Grid& grid, SpaceOptions options, const PointState& scales,
                std::unique_ptr<Sources> sources);

  /// Writes the viscosity at the nodes that automatic shock capturing puts on the `captured_` elements.
  /// `viscosity` is zero on entry.
  virtual void viscosity_by_compression(const Field& u, double step, Field& viscosity, IdleFields idle) = 0;
  /// Fixes the coefficients of the diffusion, once the speeds and the artificial viscosity are known.
  virtual void freeze_coefficients(const Field& u, const Grid& finest) = 0;
  /// Lets shocks that have reached an outflow leave in one piece.
  virtual void release_shocks(double /*step*/, Field& /*end*/, FaceField& /*applied*/) {}

  /// Does the work of evaluate_stage() once the boundary data are set, but leaves out the sources. By default
  /// it goes over the fields term by term.
  virtual void evaluate_terms(const Field& u, FaceField* flux, const std::function<void(int, Pack*)>& take);

  // The diffusive parts of the members of Discretization, which leave out the reactions. A system that is not
  // `exact` serves a sweep.
  virtual void add_viscous_terms(int node, const Field& u, Rate& rate) = 0;
  [[nodiscard]] virtual bool viscous_terms_are_linear() const = 0;
  virtual void factor_viscous_terms(int system, double step, double lax_wendroff, bool exact) = 0;
  virtual void add_implicit_viscous_terms(int node, const Field& u, Rate& rate) = 0;
  virtual void solve_viscous_terms(int system, Field& b, FaceField& applied) = 0;

  [[nodiscard]] double time(int node) const { return boundary_data_.time(node); }
  /// Gives `differences_` the magnitudes of the components of u, which scale its difference quotients.
  void measure(const Field& u);

  const Problem& problem_;
  const Equation& equation_;
  const SpaceOptions options_;
  BoundaryData boundary_data_;
  Reactions reactions_;
  Differences differences_;
  std::int64_t element_solves_ = 0;

  // The coefficients of the current step.
  bool is_explicit_ = false;
  WaveSpeeds speeds_;
  std::vector<Mask> captured_;  ///< where shock capturing may act
  VolumeForms forms_;
  Field artificial_viscosity_;      ///< at the nodes
  Field max_artificial_viscosity_;  ///< on each element

 private:
  /// Sets `captured_`, and returns whether it has any elements.
  bool choose_captured();
  void set_artificial_viscosity(const Field& u, double step, IdleFields idle = {});
  /// Lowers the artificial viscosity where the sum of the rates would exceed this.
  void cap_artificial_viscosity(double max_rate);
  void set_up(int system, double step, double lax_wendroff, bool exact);

  const Grid& grid_;
  PointState scales_;
  std::unique_ptr<Sources> sources_;
  PositivityLimiter limiter_;
  BoundsLimiter bounds_;
  std::optional<std::vector<Mask>> confined_;
  bool capturing_ = false;
  bool bounded_ = false;  // whether end_step() has met a jump in this step
  bool limited_ = false;
  double shock_stiffness_ = 0;
  /// The initial value of the step, until the Jacobian of the reactions has been taken at it.
  const Field* unfrozen_ = nullptr;
  std::vector<double> steps_;  // the step of each implicit system
  Field reaction_slopes_;
  Rate rate_of_stage_;
};

}  // namespace coppice
