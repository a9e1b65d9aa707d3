#pragma once

#include <memory>

#include "multilevel/stepper.hpp"

namespace coppice {

/// The decisions that local steps need beyond those of the Supervisor. `bottom` is the coarsest level of a
/// level group.
class SubcyclingControl {
 public:
  virtual ~SubcyclingControl() = default;

  /// The levels in use that share their steps with `bottom`.
  [[nodiscard]] virtual LevelSpan group_from(int bottom) const = 0;
  /// The number of equal steps in which a level group covers its parent's step.
  [[nodiscard]] virtual int steps_for(const LevelGroup& parents_step) = 0;
  /// Adapts the levels above `bottom`.
  virtual void adapt(int bottom) = 0;

  /// Whether a step that has been rated is to be repeated after refine().
  [[nodiscard]] virtual bool is_too_coarse(const LevelGroup& group) = 0;
  virtual void refine(const LevelGroup& group) = 0;
  /// Whether to repeat a step in two halves after a breakdown, if it has already been halved this often.
  [[nodiscard]] virtual bool repeats(int halvings) = 0;

  /// save_state() keeps the records of the run before a step, and restore_state() returns to them.
  virtual void save_state(int bottom) = 0;
  virtual void restore_state(int bottom) = 0;
};

/// Berger and Oliger's recursion, on groups of levels that V-cycles solve together.
std::unique_ptr<Stepper> make_local_stepper(Hierarchy& hierarchy, SweeperKind predictor,
                                            SweeperKind corrector, const CycleOptions& options,
                                            SubcyclingControl& control, Timers* timers);

/// Local steps with explicit sweeps, which solve one level at a time.
std::unique_ptr<Stepper> make_explicit_local_stepper(Hierarchy& hierarchy, const ExplicitRule& rule,
                                                     bool flux_correction, SubcyclingControl& control,
                                                     Timers* timers);

}  // namespace coppice
