#pragma once

#include <functional>
#include <span>
#include <stdexcept>

#include "fields/layout.hpp"

namespace coppice {

/// A stage of an explicit step.
struct Stage {
  double fraction;  ///< its time within the step
  /// The boundary data and the sources of the stage are sums of their samples at the times of the step, with
  /// these weights.
  std::span<const double> data_weights;
};

/// Takes the right-hand side of one batch.
using RateSink = std::function<void(int batch, const Pack* r)>;

/// The semi-discrete system  𝓜 u' = r_c(u) + r_d(u) + 𝓜 f_s,  as the time integrators see it.
///
/// `node` picks one of the times of the current step, for the boundary data and the sources. `system` picks
/// one of the implicit systems (𝓜 - step L), where L is a linear approximation of r_d that holds for the
/// step.
class Discretization {
 public:
  virtual ~Discretization() = default;

  [[nodiscard]] virtual const Layout& layout() const = 0;

  /// rate = r_c(u)
  virtual void convection(int node, const Field& u, Rate& rate) = 0;
  /// rate += r_d(u), which includes the reactions
  virtual void add_diffusion(int node, const Field& u, Rate& rate) = 0;
  /// rate += 𝓜 f_s
  virtual void add_source(int node, Rate& rate) = 0;
  /// Whether L without a Lax-Wendroff term is r_d itself.
  [[nodiscard]] virtual bool diffusion_is_linear() const = 0;

  /// Sets up a system in which L is the diffusion operator of  A_d + ν_artificial + lax_wendroff A_c².
  virtual void factor(int system, double step, double lax_wendroff) = 0;
  /// Sets up the system of factor() for a sweep. Its solves may be approximate, as long as they report the
  /// fluxes that they really apply.
  virtual void precondition(int system, double step, double lax_wendroff) {
    factor(system, step, lax_wendroff);
  }
  /// rate += L u, for the system that was set up last, with the boundary data of `node`
  virtual void add_implicit(int node, const Field& u, Rate& rate) = 0;
  /// Replaces b by the δ that solves (𝓜 - step L) δ = b, with homogeneous boundary data and δ = 0 on all but
  /// the active elements. Adds the face fluxes of step L δ to `applied`.
  virtual void solve(int system, Field& b, FaceField& applied) = 0;

  // For linearised sweeps, which a discretisation need not offer.
  /// Evaluates J, the Jacobian of the whole right-hand side at u. J holds until the next call.
  virtual void linearize(int /*node*/, const Field& /*u*/) { refuse_jacobian(); }
  /// Whether J is the same for all u of a step.
  [[nodiscard]] virtual bool is_linear() const { return false; }
  /// Whether J depends on the time, and so holds for one node alone.
  [[nodiscard]] virtual bool depends_on_time() const { return false; }
  /// These two set up and solve a second set of systems, (𝓜 - step J). `applied` may be null.
  virtual void factor_linearized(int /*system*/, double /*step*/) { refuse_jacobian(); }
  virtual void solve_linearized(int /*system*/, Field& /*b*/, FaceField* /*applied*/) { refuse_jacobian(); }

  // For explicit sweeps.
  /// Evaluates the whole right-hand side, and hands each active batch of it to `take`, which may overwrite
  /// that batch of u. Sets the face fluxes too, unless `flux` is null.
  virtual void evaluate_stage(const Stage& stage, const Field& u, FaceField* flux, const RateSink& take) = 0;
  /// Does the work of limit() on those elements that may need it within a step. Leaves bad means as they are.
  virtual void limit_stage(Field& u) = 0;

  /// Makes u admissible without changing its element means. Throws Breakdown if a mean is not admissible.
  virtual void limit(Field& u) = 0;

 private:
  [[noreturn]] static void refuse_jacobian() {
    throw std::logic_error("this discretisation has no Jacobian");
  }
};

}  // namespace coppice
