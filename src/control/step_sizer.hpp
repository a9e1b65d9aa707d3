#pragma once

#include "control/decision.hpp"
#include "control/step_limits.hpp"

namespace coppice {

/// Works out the steps of all levels for one method, from what the waves, the accuracy and the settings
/// allow.
class StepSizer {
 public:
  /// The context must outlive this object.
  StepSizer(const ControlContext& context, const Method& method, const StepInputs& inputs)
      : context_(context), time_(context.settings.time), method_(method), inputs_(inputs) {}

  /// The end of an attempt from `time`.
  [[nodiscard]] double next_time(double time) const;
  /// The number of explicit steps on the leaves in an attempt of this length.
  [[nodiscard]] int substeps_in(double span) const;
  /// Which levels take half of their parent's step. `step` is that of the coarsest level, and counts only if
  /// the settings give it.
  [[nodiscard]] Subcycling subcycling(double step) const;
  /// How far a feature that needs refining may move while the fastest wave moves by `distance`.
  [[nodiscard]] double travel(double distance) const;

  /// The longest step at which explicit or semi-implicit sweeps are stable on one level, with the viscosity
  /// or without it.
  [[nodiscard]] double stable_step(int level, bool with_viscosity = true) const;
  /// The longest step of the coarsest level at which all levels are stable.
  [[nodiscard]] double stable_step(const Subcycling& subcycling) const;
  /// The step that the waves allow a level which holds the finest features.
  [[nodiscard]] double step_of_waves(int level) const;

 private:
  [[nodiscard]] Spacing spacing(int level) const;
  /// The step that the finest level in use wants, whatever the others need.
  [[nodiscard]] double wanted_step() const;
  /// The subcycling if one level takes this step.
  [[nodiscard]] Subcycling subcycling_around(int level, double step) const;
  /// The step of the coarsest level, before the end of the run limits it.
  [[nodiscard]] double free_step(const Subcycling& subcycling) const;
  /// Whether an attempt consists of as many explicit steps as its mesh lasts for. Given steps are taken one
  /// by one.
  [[nodiscard]] bool takes_substeps() const {
    return method_.rule != nullptr && method_.coupling == Coupling::leaves && !time_.is_given();
  }
  [[nodiscard]] double substep() const;
  [[nodiscard]] int finest() const { return inputs_.depth - 1; }

  const ControlContext& context_;
  const TimeSettings& time_;
  Method method_;
  StepInputs inputs_;
};

}  // namespace coppice
