#pragma once

#include "multilevel/level.hpp"
#include "multilevel/options.hpp"

namespace coppice {

class Stepper;

/// What a stepper asks and tells while it works on a tier, in this order. Each member may throw Breakdown.
class Supervisor {
 public:
  virtual ~Supervisor() = default;

  [[nodiscard]] virtual Start begin(const Tier& tier) = 0;
  /// Before each iteration, with the number done so far.
  [[nodiscard]] virtual bool keep_iterating(const Tier& tier, int done) = 0;
  [[nodiscard]] virtual Cycle cycle(int /*done*/) const { return Cycle::full; }
  /// The slabs hold the step, as its own iteration has left it.
  virtual void inspect(const Tier& tier) = 0;
  /// They also hold what the finer levels have made of its end.
  virtual void rate(const Tier& tier) = 0;
  /// That end has become the state.
  virtual void book(const Tier& tier, Stepper& stepper) = 0;
};

}  // namespace coppice
