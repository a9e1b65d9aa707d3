#pragma once

#include <functional>
#include <memory>

#include "multilevel/hierarchy.hpp"
#include "multilevel/options.hpp"
#include "runtime/profiler.hpp"
#include "time/options.hpp"

namespace coppice {

/// Takes one step from the state of a hierarchy, and leaves the result in u_M of its slabs. Each way to
/// couple the levels is a stepper.
class Stepper {
 public:
  /// Asked before each iteration, with the number done so far.
  using KeepIterating = std::function<bool(int done)>;

  virtual ~Stepper() = default;

  /// Returns the number of iterations. Throws Breakdown.
  virtual int advance(double time, double step, Start start, const KeepIterating& keep_iterating) = 0;
  /// The solution of one level at the fraction τ of the last step.
  virtual void interpolate(int level, double tau, Field& u) = 0;
  /// What the sources added to the leaves of one level in the last step.
  [[nodiscard]] virtual double produced(int level, int component) const = 0;
};

/// The paper's V-cycles.
std::unique_ptr<Stepper> make_cycle_stepper(Hierarchy& hierarchy, SweeperKind predictor,
                                            SweeperKind corrector, const CycleOptions& options,
                                            Profiler* profiler);

/// For a hierarchy of one level, whose slab only holds the two ends of the step.
std::unique_ptr<Stepper> make_runge_kutta_stepper(Level& level, IntegratorKind kind, Profiler* profiler);

}  // namespace coppice
