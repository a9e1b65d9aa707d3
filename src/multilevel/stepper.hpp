#pragma once

#include <memory>

#include "multilevel/hierarchy.hpp"
#include "multilevel/supervisor.hpp"
#include "runtime/timers.hpp"

namespace coppice {

/// Takes one step from the state of a hierarchy, and leaves its end in u_M of the slabs of all levels in use.
/// Each way to couple the levels is a stepper.
class Stepper {
 public:
  virtual ~Stepper() = default;

  /// Attempts a step. Either commit() or undo() must follow. Throws Breakdown.
  virtual void advance(double time, double end, Supervisor& supervisor) = 0;
  /// Makes the end of the attempt the state. Variables that may be 0 are kept from going below it only now,
  /// after the errors of the step have been judged.
  virtual void commit(double time, double end, Supervisor& supervisor) = 0;
  virtual void undo() {}

  // The members below describe the last step.

  /// The meshes whose slabs hold the end of the step.
  [[nodiscard]] virtual LevelSpan solved() const = 0;
  /// Writes the solution on each of the levels, at the fraction τ of that level's last step.
  virtual void interpolate(double tau, LevelSpan levels, std::span<Field> u) {
    for (std::size_t k = 0; k < levels.size(); ++k) levels[k]->slab.interpolate(tau, u[k]);
  }
  /// What the sources that do not depend on the state added to the leaves of one of the solved meshes.
  [[nodiscard]] virtual double source_integral(const Level& level, int component) const {
    double sum = 0;
    for (int m = 0; m <= level.slab.nodes(); ++m)
      sum += level.slab.source_weights[m] * level.dg.sources().integral(m, component);
    return sum;
  }
};

/// The paper's V-cycles.
std::unique_ptr<Stepper> make_cycle_stepper(Hierarchy& hierarchy, SweeperKind predictor,
                                            SweeperKind corrector, const CycleOptions& options,
                                            Timers* timers);

/// Plain sweeps on the leaves as one mesh.
std::unique_ptr<Stepper> make_leaf_stepper(Hierarchy& hierarchy, SweeperKind predictor, SweeperKind corrector,
                                           Timers* timers);

/// Explicit sweeps on the leaves as one mesh.
std::unique_ptr<Stepper> make_explicit_leaf_stepper(Hierarchy& hierarchy, const ExplicitRule& rule,
                                                    Timers* timers);

/// For a hierarchy of one level, whose slab only holds the two ends of the step.
std::unique_ptr<Stepper> make_runge_kutta_stepper(Level& level, IntegratorKind kind, Timers* timers);

}  // namespace coppice
