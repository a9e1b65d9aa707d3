#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "space/discretization.hpp"
#include "space/grid.hpp"

namespace coppice {

/// The discretisation of one level, with what a step must tell it and may ask of it.
///
/// Where several ranks share the level, all call each member together, and it answers for all of them.
class LevelOperator : public Discretization {
 public:
  /// Gives each node its time.
  virtual void set_times(std::span<const double> times) = 0;
  /// Confines automatic shock capturing to the elements in `where`, a mask for each batch, from the next step
  /// on. There it also acts on a linear scalar law without viscosity. Other methods ignore it.
  virtual void confine_capturing(const std::vector<Mask>& where) = 0;
  /// Fixes the coefficients of a step from its initial value. `finest` is the finest level that is solved
  /// together with this one.
  virtual void begin_step(const Field& u, double step, const Grid& finest) = 0;

  /// Ends that step with what shock capturing does to its result: it removes the new extrema that a jump has
  /// caused, and lets shocks leave through an outflow, which adds to the fluxes that the step has `applied`.
  virtual void end_step(const Field& start, double step, Field& end, FaceField& applied) = 0;

  /// Keeps the leaves' variables that may be 0 from going below it. What that makes is added to `applied`.
  /// Returns whether there are any such variables.
  virtual bool keep_non_negative(Field& u, FaceField& applied) = 0;

  // Of the current step.

  /// The physical diffusivity of a component, over its capacity, on each element of a batch.
  [[nodiscard]] virtual Pack typical_diffusivity(int batch, int component) const = 0;
  /// ∂(s / c) / ∂u of the reactions at each node, in the layout of Equation. Valid until the next call.
  [[nodiscard]] virtual const Field& reaction_slopes(int node, const Field& u) = 0;
  /// Whether shock capturing may act anywhere.
  [[nodiscard]] virtual bool is_capturing() const = 0;
  /// Whether it acts on a leaf. A contact counts only after end_step().
  [[nodiscard]] virtual bool has_shock() const = 0;
  /// The greatest magnitude, and the greatest wave speed, of the Dirichlet data.
  [[nodiscard]] virtual double max_boundary_value() const = 0;
  [[nodiscard]] virtual double max_boundary_speed() const = 0;
  /// max|f_s|
  [[nodiscard]] virtual double max_source() const = 0;
  // These two are of this rank alone.
  /// ∫ f_s over the leaves
  [[nodiscard]] virtual double production(int node, int component) const = 0;
  /// What a flux carries into the leaves through the boundary of the domain.
  [[nodiscard]] virtual double inflow(const FaceField& flux, int component) const = 0;

  // Of any state.

  /// max|λ| over the active elements. In two dimensions those along both axes add up, as they do in a step's
  /// stability, and the twigs of a viscous equation do not count.
  [[nodiscard]] virtual double max_wave_speed(const Field& u, double time) const = 0;
  /// The same, but as the length of a vector.
  [[nodiscard]] virtual double max_velocity(const Field& u, double time) const {
    return max_wave_speed(u, time);
  }
  /// The greatest physical diffusivity there, over its capacity.
  [[nodiscard]] virtual double max_diffusivity(const Field& u, double time) const = 0;
  /// Writes Persson and Peraire's viscosity of each element, whether or not it is in use.
  virtual void sense_shocks(const Field& u, double time, Field& viscosity) const = 0;
  /// Limits u wherever it may be drawn, not only where the solver looks.
  virtual void limit_everywhere(Field& u) const = 0;

  /// Whether the limiter has changed anything since the last call.
  virtual bool take_limited() = 0;
  /// This rank's element solves since the last call.
  virtual std::int64_t take_element_solves() = 0;
};

}  // namespace coppice
