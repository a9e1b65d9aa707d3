#pragma once

#include <memory>

#include "multilevel/stepper.hpp"

namespace coppice {

/// What local steps ask besides, about the levels from `bottom` on.
class SubcyclingControl {
 public:
  virtual ~SubcyclingControl() = default;

  /// The levels in use that share their steps with `bottom`.
  [[nodiscard]] virtual Solved sharing(int bottom) const = 0;
  /// The number of equal steps in which a tier covers its parent's step.
  [[nodiscard]] virtual int steps_for(const LevelGroup& parents_step) = 0;
  /// Adapts the levels above `bottom`.
  virtual void adapt(int bottom) = 0;

  /// Whether a step that has been rated is to be repeated after refine().
  [[nodiscard]] virtual bool is_too_coarse(const LevelGroup& group) = 0;
  virtual void refine(const LevelGroup& group) = 0;
  /// After a breakdown in a step that has been halved this often: whether to repeat it in halves.
  [[nodiscard]] virtual bool repeats(int halvings) = 0;

  /// Before a step, and to take back all that has been booked since.
  virtual void remember(int bottom) = 0;
  virtual void recall(int bottom) = 0;
};

/// Berger and Oliger's recursion, on tiers of levels that V-cycles solve together.
std::unique_ptr<Stepper> make_local_stepper(Hierarchy& hierarchy, SweeperKind predictor,
                                            SweeperKind corrector, const CycleOptions& options,
                                            SubcyclingControl& control, Profiler* profiler);

}  // namespace coppice
