#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "control/verify_policy.hpp"
#include "simulation/simulation.hpp"

namespace coppice {

/// What a job needs to go on, besides the state of its run.
struct SavedJob {
  double end = 0;  ///< the end time at which the errors were measured
  RepeatState repeat{};
  double spent_seconds = 0;  ///< spent on the solutions that the job has discarded
  std::int64_t spent_solves = 0;
  std::vector<SavedState> finer{};  ///< the state of the finer solution, if that has begun
};

/// What `verify` has found.
struct Verification {
  /// The error of the worst watched variable, times its weight. There is none if the finer solution failed.
  std::optional<Difference> error{};
  std::string failure{};  ///< why the finer solution failed
  bool discontinuous = false;
  bool near_round_off = false;       ///< round-off kept the finer solution from its aim
  std::vector<double> of_watched{};  ///< the L2 error of each watched variable
};

/// Carries out all that the settings ask for, one step at a time. That is one run or, with `verify`, a run, a
/// finer solution that measures its error, and repeats of both while the error is too large.
class Job {
 public:
  enum class Event {
    step,        ///< the run took a step
    finer_step,  ///< the run is finished, and the measurement went on
    repeat,      ///< a new run, at t = 0, has replaced the old one
  };

  /// `run` has not taken a step.
  explicit Job(std::unique_ptr<Simulation> run, Timers* timers = nullptr);
  /// Goes on to the same or a later end. Throws InvalidSettings and InvalidState.
  Job(Settings settings, const SavedState& run, const SavedJob& saved, Timers* timers = nullptr);

  [[nodiscard]] bool finished() const { return run_->finished() && (!settings_.verify || verification_); }
  /// Throws SolutionFailure if the run fails and there is no earlier one to go back to.
  Event advance();

  /// The settings as they were given. In those of run(), a repeat has tightened the tolerance.
  [[nodiscard]] const Settings& settings() const { return settings_; }
  /// The run whose solution counts. A repeat invalidates the reference.
  [[nodiscard]] const Simulation& run() const { return *run_; }
  /// The last step, of the run or of the finer solution.
  [[nodiscard]] const StepRecord& step() const { return step_; }
  [[nodiscard]] int repeats() const { return repeat_.repeats; }
  /// The statistics of the run, but with the seconds and the element solves of all solutions.
  [[nodiscard]] Statistics statistics() const;
  /// The measured error. It exists only with `verify`, once the job is finished.
  [[nodiscard]] const std::optional<Verification>& verification() const { return verification_; }
  [[nodiscard]] SavedJob save() const;

 private:
  Event advance_finer();
  [[nodiscard]] Settings settings_of_run(const RepeatState& state) const;
  [[nodiscard]] Settings settings_of_finer() const;
  [[nodiscard]] Verification compare() const;
  /// Starts the repeat, if there is one, and else ends the job.
  Event conclude(Verification verification, const std::optional<RepeatState>& next);
  Event repeat(const RepeatState& next);
  void discard(std::unique_ptr<Simulation>& solution);

  Settings settings_;
  Timers* timers_;
  RepeatState repeat_;
  double spent_seconds_ = 0;
  std::int64_t spent_solves_ = 0;
  std::unique_ptr<Simulation> run_;
  std::unique_ptr<Simulation> finer_;
  StepRecord step_;
  std::optional<Verification> verification_;
};

}  // namespace coppice
