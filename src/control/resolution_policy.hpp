#pragma once

// Where the mesh is fine enough, and what follows where it cannot be.

#include "control/step_report.hpp"
#include "settings/settings.hpp"

namespace coppice {

/// The estimate above which a tolerance refines an element.
[[nodiscard]] double refine_threshold(double tolerance);

/// `tolerance` is 0 without one. `unresolved` is the error that no refinement may remove. `is_predictive` is
/// as in Marking.
[[nodiscard]] Thresholds choose_thresholds(const AdaptivitySettings& given, double tolerance,
                                           double unresolved, bool is_predictive = false);

/// The thresholds in the shock region, where no mesh meets the tolerance. `planned` is Plan::shock_threshold,
/// which follows the error that the shocks leave.
[[nodiscard]] Thresholds choose_shock_thresholds(double planned);

/// Whether a leaf of a level that could be refined has spoilt a step.
[[nodiscard]] bool is_too_coarse(const LevelReport& level, double refine);

struct ResolutionDecision {
  double unresolved = 0;
  double left_over = 0;  ///< the spatial error that this step has left for lack of levels
};

/// `unresolved` is the ControlState::unresolved under which the step was taken.
[[nodiscard]] ResolutionDecision review_resolution(const StepReport& report, int depth_limit,
                                                   double unresolved);

}  // namespace coppice
