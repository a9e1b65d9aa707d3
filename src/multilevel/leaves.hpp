#pragma once

#include "multilevel/level.hpp"

namespace coppice {

/// The leaves of all levels as one mesh, which keeps its linearised systems from step to step.
class Leaves : public Level {
 public:
  /// The space must have chained its leaves.
  Leaves(Space& space, int nodes) : Level(space, kLeaves, nodes) {}

  /// Starts a step from `state`. If its sweeps are `linearized`, keeps the systems of an earlier step that
  /// was just as long, provided that their Jacobian is still close enough.
  void begin_step(double time, double step, bool linearized);

  /// Whether the linearised systems depend only on their point of linearisation, their step and their time,
  /// so that they can be kept.
  [[nodiscard]] bool has_lasting_systems() const;
  /// The start of the step for which the systems were set up.
  [[nodiscard]] double time_of_systems() const { return time_of_systems_; }
  /// Sets the systems up again, as a restart needs, linearised about the state `point`.
  void restore_systems(const Field& point, double time, double step, int nodes);

 private:
  void begin_anew(const Field& u, double time, double step);

  double time_of_systems_ = 0;
  bool systems_hold_shock_ = false;
};

}  // namespace coppice
