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
  /// What bounds the step. Each refers to a Grid::width. The last two are measured only if a step may be
  /// explicit.
  struct Rates {
    double speed = 0;  ///< max|λ|
    double diffusivity = 0;
    SoundSpeeds sound{};
  };

  void start_from_data();
  void restore(const SavedState& saved);

  /// Measures the rates of each level over the next step.
  void measure_rates();
  /// On a mesh, the rates depend on which blocks are refined, so they are measured anew.
  void follow_refinement();
  /// The rates of all levels and of the last boundary data, for the width of the finest level. A level of a
  /// mesh need not reach the narrow blocks. So unless each level has a step of its own, its rates count only
  /// for its own width.
  [[nodiscard]] Rates rates(bool for_local_steps) const;
  [[nodiscard]] Rates rates() const {
    return rates(choose_method(controller.context()).coupling == Coupling::local_steps);
  }
  /// Measures the contrast at the start of a step, where that matters.
  void note_contrast();
  /// Has the controller choose the method of the next step.
  void plan_step();
  [[nodiscard]] StepInputs inputs() const;
  [[nodiscard]] double max_diffusivity() const;
  /// The end of the next attempt on the current mesh.
  [[nodiscard]] double next_time() const { return controller.forecast(inputs()).next_time(time); }
  [[nodiscard]] Marking next_marking() const;
  /// Starts a shock region where a jump enters before `end`. Returns whether any jump does.
  bool admit_jumps(double end);
  /// Makes one attempt at a step, and returns whether it was accepted. If not, the next attempt will differ.
  bool attempt(int rejections);
  void solve(const Decision& decision);
  /// Returns if the controller will try a shorter step, and throws SolutionFailure otherwise.
  void recover(const Breakdown& breakdown, double step);
  void accept(int rejections);

  DenseOutput dense_output_{*this};
  Attempt attempt_{*this, dense_output_};
  // The stepper of the last attempt, and the start of the last accepted step.
  std::unique_ptr<Stepper> stepper_;
  double start_ = 0;
  std::vector<Rates> rates_;  // of each level, at the start of the step
};

}  // namespace coppice
