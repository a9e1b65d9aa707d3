#pragma once

#include <memory>

#include "control/controller.hpp"
#include "estimators/adaptivity.hpp"
#include "estimators/shock_watch.hpp"
#include "multilevel/stepper.hpp"
#include "simulation/reporter.hpp"
#include "simulation/saved_state.hpp"
#include "space/domain.hpp"

namespace coppice {

/// The parts behind a Simulation, and the order in which a step calls them. It does what the controller
/// decides. Its parts refer to each other, so it never moves.
class TimeLoop {
 public:
  /// Starts from `saved` if that is given, and from the initial data otherwise.
  TimeLoop(Settings given, const SavedState* saved, Profiler* profiler);

  void advance();
  [[nodiscard]] const Controller& controller() const { return controller_; }
  [[nodiscard]] const Plan& plan() const { return plan_; }
  [[nodiscard]] Snapshot snapshot(double at);
  [[nodiscard]] std::vector<Zone> zones() const;
  [[nodiscard]] SavedState save();

  const Settings settings;
  double time = 0;
  StepRecord record;
  Statistics statistics;

 private:
  void start_from_data();
  void restore(const SavedState& saved);

  /// max|λ| of the state at a time, and of the last boundary data
  [[nodiscard]] double greatest_speed(double at) const;
  /// The same over the next step.
  [[nodiscard]] double speed_ahead() const;
  /// The end of the next attempt on the current mesh.
  [[nodiscard]] double next_time(double speed) const;
  /// For a step in which the fastest wave covers this distance.
  [[nodiscard]] Marking marking(double distance) const;
  /// Starts a wake where a jump enters before `end`. Returns whether that is news to the controller.
  bool admit_jumps(double end);
  /// Tells all meshes and the estimates what a tolerance expects of a step of this size.
  void mark_wake(double step, double speed);
  void find_breaking();
  /// Returns whether the step to `end` stands. If not, the next attempt will differ.
  bool attempt(double end, double speed);
  void solve(double end, double speed);
  /// What the last of this many iterations changed.
  [[nodiscard]] double iteration_change(int done);
  /// Returns if the controller will try a shorter step, and throws SolutionFailure otherwise.
  void recover(const Breakdown& breakdown, double step);
  void accept(double end);
  /// Throws SolutionFailure if the step that has just been accepted shows a solution that ends in a
  /// singularity.
  void check_blow_up() const;
  /// `u` has the solution of each level in use, and is limited.
  [[nodiscard]] Snapshot snapshot_of(double at, std::span<Field> u);

  Profiler* profiler_;
  std::unique_ptr<Domain> domain_;
  Timeline timeline_;  // empty without a tolerance
  Plan plan_;
  std::unique_ptr<Space> space_;
  Controller controller_;
  Hierarchy hierarchy_;
  Estimates estimates_;
  Adaptivity adaptivity_;
  ShockWatch shocks_;
  ReactionWatch reactions_;
  Reporter reporter_;
  std::unique_ptr<Stepper> stepper_;       // of the last attempt
  SweeperKind sweeper_ = kDefaultSweeper;  // that it has
};

}  // namespace coppice
