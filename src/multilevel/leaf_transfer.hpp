#pragma once

#include <array>
#include <span>

#include "multilevel/stepper.hpp"

namespace coppice {

// Between steps the solution lives on the levels, where it is adapted, shown and saved. A step on the leaves
// gathers it, and needs no frozen elements, transfers or flux corrections until it spreads its result again.

/// Gives the mesh of the leaves the state of the levels, and the nodes of the finest.
Leaves& gather_leaves(Hierarchy& hierarchy);
/// After a commit, sets u_0 of the leaves to the start of the step, which u_0 of the levels holds.
void gather_start(Hierarchy& hierarchy);
/// Fills a field for each level in use from a solution on the leaves.
void spread_leaves(Hierarchy& hierarchy, const Field& on_leaves, std::span<Field> on_levels);
/// Spreads the end of the step on the leaves to u_M of the levels.
void spread_end(Hierarchy& hierarchy);

/// What all steppers on the leaves share.
class StepperOnLeaves : public Stepper {
 public:
  /// The old states of the levels go to u_0 of their slabs.
  void commit(double time, double end, Supervisor& supervisor) final;
  [[nodiscard]] LevelSpan solved() const final { return solved_; }

 protected:
  StepperOnLeaves(Hierarchy& hierarchy, Timers* timers) : hierarchy_(hierarchy), timers_(timers) {}

  Hierarchy& hierarchy_;
  Timers* timers_;
  std::array<Level*, 1> solved_{};  ///< the mesh of the leaves, once a step has begun
};

}  // namespace coppice
