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
  /// Called when the slabs hold the step as the group's own iteration has left it.
  virtual void inspect(const LevelGroup& group) = 0;
  /// Called when the end of the step also includes the results of the finer levels.
  virtual void estimate(const LevelGroup& group) = 0;
  /// Called when the end of the step has become the state.
  virtual void record_step(const LevelGroup& group, Stepper& stepper) = 0;
};

}  // namespace coppice
