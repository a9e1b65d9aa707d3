#pragma once

#include "multilevel/level.hpp"
#include "multilevel/options.hpp"

namespace coppice {

class Stepper;

/// What a stepper asks and tells while it works on a tier, in this order. Each member may throw Breakdown.
class Supervisor {
 public:
  virtual ~Supervisor() = default;

  [[nodiscard]] virtual Start begin(const LevelGroup& group) = 0;
  /// Before each iteration, with the number done so far.
  [[nodiscard]] virtual bool keep_iterating(const LevelGroup& group, int done) = 0;
  [[nodiscard]] virtual Cycle cycle(int /*done*/) const { return Cycle::full; }
  /// The slabs hold the step, as its own iteration has left it.
  virtual void inspect(const LevelGroup& group) = 0;
  /// They also hold what the finer levels have made of its end.
  virtual void rate(const LevelGroup& group) = 0;
  /// That end has become the state.
  virtual void book(const LevelGroup& group, Stepper& stepper) = 0;
};

}  // namespace coppice
