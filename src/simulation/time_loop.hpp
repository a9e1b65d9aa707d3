#pragma once

#include <memory>
#include <optional>

#include "control/accuracy_control.hpp"
#include "multilevel/stepper.hpp"
#include "runtime/breakdown.hpp"
#include "simulation/simulation.hpp"

namespace coppice {

/// The time loop behind a Simulation. Its parts refer to each other, so it never moves.
class Simulation::Run {
 public:
  /// Starts from `saved` if that is given, and from the initial data otherwise.
  Run(Settings given, const SavedState* saved, Profiler* profiler);

  void advance();
  [[nodiscard]] Snapshot snapshot(double at);
  [[nodiscard]] std::vector<Zone> zones() const;
  [[nodiscard]] SavedState save();

  const Settings settings;
  double time = 0;
  StepRecord record;
  Statistics statistics;
  ControlState control;

 private:
  void start_from_data();
  void restore(const SavedState& saved);

  /// max|λ| of the state and of the last boundary data
  [[nodiscard]] double greatest_speed() const;
  /// The end of the next step on the current mesh.
  [[nodiscard]] double next_time(double speed) const;
  /// Returns whether the step to `end` stands. If not, the next attempt will differ.
  bool attempt(double end, double speed);
  void solve(double end);
  [[nodiscard]] bool keep_iterating(int done);
  /// Shortens the step, or throws SolutionFailure.
  void recover(const Breakdown& breakdown, double step);
  void accept(double end);

  Profiler* profiler_;
  InitialData data_;
  Plan plan_;
  Hierarchy hierarchy_;
  Estimates estimates_;
  Adaptivity adaptivity_;
  std::optional<AccuracyControl> accuracy_;
  std::unique_ptr<Stepper> stepper_;
};

}  // namespace coppice
