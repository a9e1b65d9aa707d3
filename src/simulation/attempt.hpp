#pragma once

#include <vector>

#include "multilevel/local_stepper.hpp"
#include "simulation/balance.hpp"
#include "simulation/dense_output.hpp"

namespace coppice {

/// Supervises one attempt at a step. It passes the questions of a stepper to the controller, has each solve
/// checked and measured, and keeps the conservation budget.
class Attempt final : public Supervisor, public SubcyclingControl {
 public:
  /// The running totals of an attempt, which a repeated local step rolls back.
  struct Tally {
    ConservationBudget conservation{};
    double data_bound = 0;  ///< as in ControlState
    int iterations = 0;     ///< the maximum over all solves
    DenseOutput::Mark kept{};
  };

  Attempt(Parts& parts, DenseOutput& dense_output) : parts_(parts), dense_output_(dense_output) {}

  /// Begins the attempt that the controller has just decided on.
  void open();
  [[nodiscard]] bool takes_local_steps() const { return decision().method.coupling == Coupling::local_steps; }
  [[nodiscard]] const Tally& tally() const { return tally_; }
  /// The largest wave speed that any level has had in this attempt.
  [[nodiscard]] double speed() const { return speed_; }
  /// The meshes that began a step last.
  [[nodiscard]] LevelSpan latest() const { return latest_; }
  /// The number of local steps that were repeated since the last call.
  int take_repeats() { return std::exchange(repeats_, 0); }
  /// The CPU time since the last call that went into keeping dense output.
  double take_seconds_of_output() { return std::exchange(seconds_of_output_, 0); }

  [[nodiscard]] Start begin(const LevelGroup& group) override;
  [[nodiscard]] bool keep_iterating(const LevelGroup& group, int done) override;
  [[nodiscard]] Cycle cycle(int done) const override { return parts_.controller.iteration().cycle(done); }
  [[nodiscard]] int substeps() const override { return decision().substeps; }
  void record_substep(const LevelGroup& substep, const Stepper& stepper) override;
  [[nodiscard]] bool needs_estimates(const LevelGroup& group) const override {
    return parts_.estimates.are_needed() || is_shown(group) ||
           !parts_.settings.output_schedule.probes.empty();
  }
  void inspect(const LevelGroup& group) override;
  void estimate(const LevelGroup& group) override;
  void record_step(const LevelGroup& group, Stepper& stepper) override;

  [[nodiscard]] LevelSpan group_from(int bottom) const override;
  [[nodiscard]] int steps_for(const LevelGroup& parents_step) override;
  void adapt(int bottom) override;
  [[nodiscard]] bool is_too_coarse(const LevelGroup& group) override;
  void refine(const LevelGroup& group) override;
  [[nodiscard]] bool repeats(int halvings) override;
  void save_state(int bottom) override;
  void restore_state(int bottom) override;

 private:
  [[nodiscard]] const Decision& decision() const { return parts_.controller.decision(); }

  /// Whether the output will show the estimates of a step.
  [[nodiscard]] bool is_shown(const LevelGroup& group) const {
    return group.end == decision().end || dense_output_.wants(group);
  }
  [[nodiscard]] Marking marking() const;
  /// Measures how much reactions will magnify the errors of a step, of which the slabs hold at least a guess.
  void magnify(const LevelGroup& group);

  Parts& parts_;
  DenseOutput& dense_output_;

  double speed_ = 0;

  Tally tally_;
  std::vector<Tally> remembered_;  // the tally at the last save_state() of each level
  int repeats_ = 0;
  double seconds_of_output_ = 0;
  // The state of the current solve.
  LevelSpan latest_;
  int iterations_ = 0;
  bool too_coarse_ = false;
};

}  // namespace coppice
