#pragma once

#include <functional>

#include "control/explicit_policy.hpp"
#include "control/iteration_control.hpp"
#include "control/mesh_control.hpp"
#include "control/step_policy.hpp"
#include "control/step_report.hpp"
#include "control/step_sizer.hpp"

namespace coppice {

/// Makes one Decision for each attempt at a step, and judges whether the attempt is accepted. It asks the
/// policies of this folder about what the settings leave open, and is the only one to change the
/// ControlContext. It sees no field.
class Controller {
 public:
  enum class Verdict { accept, repeat, refine_and_repeat };

  /// The settings and the plan must outlive the controller.
  Controller(const Settings& settings, const Plan& plan, ProblemFacts facts);
  Controller(const Controller&) = delete;
  Controller& operator=(const Controller&) = delete;
  ~Controller() = default;

  [[nodiscard]] const ControlContext& context() const { return context_; }
  [[nodiscard]] const ControlState& state() const { return context_.state; }
  void restore(const ControlState& state) { context_.state = state; }

  /// Records the number of levels that the initial data have needed, and whether they have a shock region.
  void begin_run(int depth, bool has_shock_region);
  /// Takes note of whether the solution has a shock region now, and of the levels in use.
  void note_shock_region(bool exists, int depth);
  /// Takes note of the bound on |u| and the speed at the boundaries that the data have set so far.
  void note_data(double bound, double boundary_speed);
  /// Limits the mesh to `depth` levels, since one more would need more bytes than are available.
  void note_lack_of_memory(int depth, double needed, double available);
  /// Before each step, takes note of ControlContext::compression and the time that is left. This sets the aim
  /// of the step.
  void note_compression(double rate, double remaining);
  /// Before each step, takes note of ControlContext::contrast.
  void note_contrast(double contrast) { context_.contrast = contrast; }

  /// Before each step, and after those notes, decides whether it will be explicit, and how.
  void plan_step(const StepInputs& inputs, std::span<const LevelCount> levels);

  [[nodiscard]] MeshControl mesh() const { return MeshControl(context_); }
  /// The steps that the next attempt would take.
  [[nodiscard]] StepSizer forecast(const StepInputs& inputs) const {
    return {context_, choose_method(context_), inputs};
  }

  /// Begins an attempt from `time`, once its mesh is final.
  const Decision& decide(double time, const StepInputs& inputs);
  /// The decision for the last attempt.
  [[nodiscard]] const Decision& decision() const { return decision_; }
  [[nodiscard]] IterationControl& iteration() { return iteration_; }
  /// The number of local steps in which the levels up to `top` cover the step `span` of their parent, given
  /// the current wave speed.
  [[nodiscard]] int steps_for(int top, double span, double speed) const;

  /// Judges the attempt after this many rejections. `measure` is called only if a tolerance needs the report.
  [[nodiscard]] Verdict judge(const std::function<const StepReport&()>& measure, int rejections);
  /// `limited` tells whether the limiter acted on the finest level in use.
  void accept(int rejections, bool limited);
  /// Lowers the ceiling on the step after a breakdown in a step of this size. Returns whether to try again.
  [[nodiscard]] bool recover(double step);

 private:
  [[nodiscard]] TemporalReport report_in_time(const StepReport& report, int rejections) const;
  /// The longest step at which SI(1), or the semi-implicit sweeper in use, would be stable in this attempt.
  [[nodiscard]] double stable_step() const {
    return StepSizer(context_, decision_.method, decision_.inputs).stable_step(decision_.subcycling);
  }
  /// Returns whether the step should be repeated on a finer mesh.
  bool judge_resolution(const StepReport& report);
  /// Updates ControlState::missed_in_time and missed_in_space: damps the earlier errors, and includes the
  /// errors of an accepted step that has missed its budget or lacked levels.
  void record_misses(const TemporalReport& report, bool missed);
  void record_growth(const StepReport& report, double error_in_time);
  void choose_sweeper(const StepReport& report);

  ControlContext context_;
  const Settings& settings_ = context_.settings;
  const Plan& plan_ = context_.plan;
  ControlState& state_ = context_.state;
  Decision decision_;
  IterationControl iteration_{context_, decision_};
  double left_over_ = 0;  // the spatial error that the last attempt left for lack of levels
};

}  // namespace coppice
