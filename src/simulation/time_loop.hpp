#pragma once

#include <memory>

#include "simulation/attempt.hpp"

namespace coppice {

/// Takes the steps of a Simulation: it calls the Parts in order, and does what the controller decides.
class TimeLoop : public Parts {
 public:
  /// Starts from `saved` if that is given, and from the initial data otherwise.
  TimeLoop(Settings given, const SavedState* saved, Timers* timers);

  void advance();
  [[nodiscard]] Snapshot snapshot(double at);
  [[nodiscard]] std::vector<Strip> strips();
  [[nodiscard]] std::vector<Snapshot> probe_samples() const { return dense_output_.kept_probes(); }
  [[nodiscard]] std::vector<Zone> zones() const { return dense_output_.zones(); }
  [[nodiscard]] SavedState save();

  StepRecord record;
  Statistics statistics;
  /// The active elements and the leaves of each level in use, on all ranks.
  [[nodiscard]] std::vector<LevelCount> level_counts() const;

 private:
  void start_from_data();
  void restore(const SavedState& saved);

  /// max|λ| of the state at a time, and of the last boundary data.
  [[nodiscard]] double max_speed(double at) const;
  /// max|λ| over the next step, for an equation that may depend on the time.
  [[nodiscard]] double speed_ahead() const;
  /// Measures the diffusivity, the speed of sound and the contrast at the start of a step, where they matter.
  void note_state();
  /// Has the controller choose the method of the next step.
  void plan_step(double speed);
  [[nodiscard]] StepInputs inputs(double speed) const;
  [[nodiscard]] double max_diffusivity() const;
  [[nodiscard]] SoundSpeeds sound_speeds() const;
  /// The end of the next attempt on the current mesh.
  [[nodiscard]] double next_time(double speed) const {
    return controller.forecast(inputs(speed)).next_time(time);
  }
  [[nodiscard]] Marking next_marking(double speed) const;
  /// Starts a shock region where a jump enters before `end`. Returns whether any jump does.
  bool admit_jumps(double end);
  /// Makes one attempt at a step, and returns whether it was accepted. If not, the next attempt will differ.
  bool attempt(double speed, int rejections);
  void solve(const Decision& decision);
  /// Returns if the controller will try a shorter step, and throws SolutionFailure otherwise.
  void recover(const Breakdown& breakdown, double step);
  void accept(int rejections);

  DenseOutput dense_output_{*this};
  Attempt attempt_{*this, dense_output_};
  // The stepper of the last attempt, and the start of the last accepted step.
  std::unique_ptr<Stepper> stepper_;
  double start_ = 0;
  // These two are measured at the start of the step, if that may be explicit.
  double diffusivity_ = 0;
  SoundSpeeds sound_;
};

}  // namespace coppice
