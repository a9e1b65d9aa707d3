#pragma once

#include "multilevel/level.hpp"
#include "multilevel/options.hpp"

namespace coppice {

class Stepper;

/// The callbacks of a stepper, in the order in which it calls them during the step of a level group. Each may
/// throw Breakdown.
class Supervisor {
 public:
  virtual ~Supervisor() = default;

  [[nodiscard]] virtual Start begin(const LevelGroup& group) = 0;
  /// Called before each iteration, with the number of iterations done so far.
  [[nodiscard]] virtual bool keep_iterating(const LevelGroup& group, int done) = 0;
  [[nodiscard]] virtual Cycle cycle(int /*done*/) const { return Cycle::full; }
  /// The number of equal explicit steps that make up a step on the leaves.
  [[nodiscard]] virtual int substeps() const { return 1; }
  /// Called after each of those steps but the last, when its end has become u_0 of the slab. inspect() gets
  /// the last.
  virtual void record_substep(const LevelGroup& /*substep*/, const Stepper& /*stepper*/) {}
  /// Whether the errors in time of a step will be estimated, or its dense output shown.
  [[nodiscard]] virtual bool needs_estimates(const LevelGroup& /*group*/) const { return true; }
  /// Called when the slabs hold the step as the group's own iteration has left it.
  virtual void inspect(const LevelGroup& group) = 0;
  /// Called when the end of the step also includes the results of the finer levels.
  virtual void estimate(const LevelGroup& group) = 0;
  /// Called when the end of the step has become the state.
  virtual void record_step(const LevelGroup& group, Stepper& stepper) = 0;
};

}  // namespace coppice
