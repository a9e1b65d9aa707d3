#pragma once

#include <functional>
#include <vector>

#include "control/iteration_policy.hpp"
#include "control/plan.hpp"
#include "control/state.hpp"
#include "control/step_limits.hpp"
#include "control/step_policy.hpp"
#include "control/step_report.hpp"
#include "control/warning.hpp"
#include "multilevel/subcycling.hpp"

namespace coppice {

/// What the controller knows of the problem.
struct ProblemFacts {
  double length = 1;  ///< of the domain, along x
  /// What acts on all components. A diffusion matrix does not count: it leaves the density of a gas undamped.
  double viscosity = 0;
  bool viscous = false;  ///< by either
  int components = 1;
  bool captures_shocks = false;
  bool keeps_positive = false;
  bool reacts = false;
  bool stiff_boundary =
      false;  ///< for SI(1), at any step: it responds to the state, or is the axis of a flow
  std::vector<double> switches{};  ///< the times at which a free step ends, in order
};

/// The solution before a step.
struct StepInputs {
  int depth = 1;
  double speed = 0;      ///< max|λ|, of the boundary data too
  bool is_last = false;  ///< the attempt ends the run

  double diffusivity = 0;  ///< the greatest, for local steps alone
  double velocity = 0;     ///< max|λ| as the length of a vector, if that is known
};

/// Makes every decision of a run: the size, the nodes, the sweeper, the start and the iterations of each
/// attempt at a step, the thresholds of the mesh, and whether the attempt stands. It asks the policies of
/// this folder about what the settings leave open, and is the only one to change the state. It sees no field.
class Controller {
 public:
  enum class Verdict { accept, repeat, refine_and_repeat };

  /// The settings and the plan must outlive it.
  Controller(const Settings& settings, const Plan& plan, ProblemFacts facts);

  [[nodiscard]] const ControlState& state() const { return state_; }
  void restore(const ControlState& state) { state_ = state; }
  /// Takes note of the hierarchy that the initial data have taken.
  void begin_run(int depth, bool has_shock_region);
  /// Takes note of whether the solution has a shock region now, and of the levels in use.
  void note_shock_region(bool exists, int depth);
  /// Takes note of the bound on |u| and the speed at the boundaries that the data have set so far.
  void note_data(double bound, double boundary_speed);

  /// Before each step: the rate at which waves that may break close in on each other, and the time that is
  /// left. This sets the aim of the step.
  void note_compression(double rate, double remaining);

  /// Also before each step: the greatest mean of a positive variable over its least.
  void note_contrast(double contrast) { contrast_ = contrast; }

  /// For the errors of the current step.
  [[nodiscard]] double aim() const { return aim_; }
  [[nodiscard]] Thresholds thresholds() const;
  /// The same in the shock region, as in Plan, unless the settings give their own.
  [[nodiscard]] std::optional<Thresholds> shock_thresholds() const;
  /// The most levels that may be in use now.
  [[nodiscard]] int depth_limit() const {
    return std::min(state_.at_shock ? state_.shock_limit : state_.depth_limit,
                    static_cast<int>(plan_.levels.size()));
  }
  [[nodiscard]] Coupling coupling() const;
  /// Of the next attempt. `step` is that of the coarsest level, and counts only if the settings give it.
  [[nodiscard]] Subcycling subcycling(double step, StepInputs inputs) const;

  /// The end of the next attempt from `time`.
  [[nodiscard]] double next_time(double time, StepInputs inputs) const;
  [[nodiscard]] int nodes(int level) const;
  [[nodiscard]] SweeperKind sweeper() const;
  /// How far a feature that needs refining may move in a step, if the fastest wave moves by `distance`.
  [[nodiscard]] double travel(double distance) const;
  /// As in Marking.
  [[nodiscard]] bool marks_predictively() const;

  // An attempt, once its mesh is final. The measurements are asked for only where a decision needs them.

  void begin_attempt(double step, StepInputs inputs);
  [[nodiscard]] const Subcycling& subcycling() const { return subcycling_; }
  /// The local steps in which the levels up to `top` cover a step of their parent, if their waves have this
  /// speed by now.
  [[nodiscard]] int steps_for(int top, double span, double speed) const;
  /// For this many meshes that take a step together, from `bottom` on.
  [[nodiscard]] Start begin_solve(int bottom, int meshes, double step);
  /// `change` is what the last iteration changed at the end of the step.
  [[nodiscard]] bool keep_iterating(int done, const std::function<double()>& change);
  [[nodiscard]] Cycle cycle(int done) const { return done < iterations_.light ? Cycle::light : Cycle::full; }
  /// Whether the change by the last of so many iterations tells if they converge.
  [[nodiscard]] bool can_judge(int iterations) const;
  /// Whether the iteration of a local step counts as a breakdown.
  [[nodiscard]] bool diverges() const;
  /// Whether a local step is to be repeated on a finer mesh.
  [[nodiscard]] bool is_too_coarse(int level, const LevelReport& report) const;
  [[nodiscard]] Verdict judge(const std::function<const StepReport&()>& measure, int rejections);
  /// `limited` tells whether the limiter acted on the finest level in use.
  void accept(int rejections, bool limited);

  /// Whether a breakdown is met with shorter steps.
  [[nodiscard]] bool retries() const;
  /// After a breakdown in a step of this size. Returns whether to try again.
  [[nodiscard]] bool recover(double step);

  [[nodiscard]] std::vector<Warning> warnings() const;

 private:
  [[nodiscard]] bool repeats_if_too_coarse() const;
  [[nodiscard]] Spacing spacing(int level) const;
  [[nodiscard]] bool linearized() const { return sweeper() == SweeperKind::linearized; }
  [[nodiscard]] bool is_explicit() const;
  /// Of semi-implicit sweeps on one level.
  [[nodiscard]] double stable_step(int level, StepInputs inputs) const;
  /// Of the coarsest level, so that all are stable.
  [[nodiscard]] double stable_step(StepInputs inputs, const Subcycling& subcycling) const;
  /// What the waves allow a level that holds the finest features.
  [[nodiscard]] double step_of_waves(int level, StepInputs inputs) const;
  /// Of the finest level in use, whatever the others need.
  [[nodiscard]] double wanted_step(StepInputs inputs) const;
  [[nodiscard]] Subcycling subcycling_around(int level, double step, StepInputs inputs) const;
  /// Of the coarsest level, before the end of the run limits it.
  [[nodiscard]] double free_step(StepInputs inputs, const Subcycling& subcycling) const;
  [[nodiscard]] ErrorBudget budget(double step) const;

  /// Returns whether the step should be repeated on a finer mesh.
  bool judge_resolution(const StepReport& report);
  /// Adds what a step that stands has missed to what diffusion has left of earlier misses.
  void record_misses(const TemporalReport& report, bool missed);
  void record_growth(const StepReport& report, double error_in_time);
  void choose_sweeper(const StepReport& report);

  const Settings& settings_;
  const Plan& plan_;
  ProblemFacts facts_;
  ControlState state_;

  // Of the current step.
  double aim_;  // for its errors
  double compression_ = 0;
  double contrast_ = 1;

  // Of the current attempt.
  double step_ = 0;
  StepInputs inputs_;
  Coupling coupling_ = kDefaultCoupling;
  SweeperKind sweeper_ =
      kDefaultSweeper;  // a wave that breaks within a local step changes it only for the next
  ErrorBudget budget_;
  Subcycling subcycling_;
  double left_over_ = 0;  // in space
  /// Of the solve whose iteration has left the most, for its budget.
  struct {
    IterationMonitor monitor;
    Iterations iterations;
  } worst_;

  // Of the current solve.
  Iterations iterations_;
  IterationMonitor monitor_;
};

}  // namespace coppice
