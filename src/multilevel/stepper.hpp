#pragma once

#include <functional>
#include <memory>

#include "multilevel/hierarchy.hpp"
#include "multilevel/options.hpp"
#include "runtime/profiler.hpp"
#include "time/options.hpp"

namespace coppice {

/// Takes one step from the state of a hierarchy, and leaves its two ends in u_0 and u_M of the slabs of all
/// levels in use. Each way to couple the levels is a stepper.
class Stepper {
 public:
  /// Asked before each iteration, with the number done so far.
  using KeepIterating = std::function<bool(int done)>;

  virtual ~Stepper() = default;

  /// Returns the number of iterations. Throws Breakdown.
  virtual int advance(double time, double step, Start start, const KeepIterating& keep_iterating) = 0;

  /// Once the step stands, and so its errors have been judged: keeps the variables that may be 0 from going
  /// below it.
  virtual void keep_non_negative() = 0;

  // Of the last step.

  /// The meshes whose slabs hold all of it, with its balance.
  [[nodiscard]] virtual Solved solved() const = 0;
  /// The solution at the fraction τ, for each level in use.
  virtual void interpolate(double tau, std::span<Field> u) = 0;
  /// What the sources that do not depend on the state added to the leaves of one of the solved meshes.
  [[nodiscard]] virtual double supplied(const Level& level, int component) const {
    double sum = 0;
    for (int m = 1; m <= level.slab.nodes(); ++m)
      sum += level.slab.source_weights[m - 1] * level.dg.production(m, component);
    return sum;
  }
};

/// The paper's V-cycles.
std::unique_ptr<Stepper> make_cycle_stepper(Hierarchy& hierarchy, SweeperKind predictor,
                                            SweeperKind corrector, const CycleOptions& options,
                                            Profiler* profiler);

/// Plain sweeps on the leaves as one mesh.
std::unique_ptr<Stepper> make_leaf_stepper(Hierarchy& hierarchy, SweeperKind predictor, SweeperKind corrector,
                                           Profiler* profiler);

/// For a hierarchy of one level, whose slab only holds the two ends of the step.
std::unique_ptr<Stepper> make_runge_kutta_stepper(Level& level, IntegratorKind kind, Profiler* profiler);

}  // namespace coppice
