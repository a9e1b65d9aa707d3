#pragma once

#include <algorithm>
#include <optional>

#include "control/decision.hpp"
#include "control/resolution_policy.hpp"

namespace coppice {

/// Gives the adaptation its thresholds and limits. Unlike the Decision of an attempt, these change at once if
/// a wave breaks within the attempt.
class MeshControl {
 public:
  /// The context must outlive this object.
  explicit MeshControl(const ControlContext& context)
      : context_(context), given_(context.settings.adaptivity) {}

  [[nodiscard]] Thresholds thresholds() const {
    const Coupling coupling = choose_method(context_).coupling;
    return choose_thresholds(given_, context_.aim, context_.state.at_shock ? 0 : context_.state.unresolved,
                             marks_predictively(coupling));
  }
  /// The thresholds in the shock region, as in Plan, unless the settings give their own.
  [[nodiscard]] std::optional<Thresholds> shock_thresholds() const {
    if (given_.refine || given_.coarsen) return std::nullopt;
    return choose_shock_thresholds(context_.plan.shock_threshold);
  }
  /// The largest number of levels that may be in use now.
  [[nodiscard]] int depth_limit() const {
    const int limit = context_.state.at_shock ? context_.state.shock_limit : context_.state.depth_limit;
    return std::min({limit, static_cast<int>(context_.plan.levels.size()), context_.affordable_depth});
  }
  /// The limit at the re-entrant corners of a mesh. Shock capturing makes entropy there, in a layer as thick
  /// as the elements, which then runs along the wall and bends the shocks that meet it (Woodward and Colella
  /// 1984).
  [[nodiscard]] int depth_at_corners() const {
    /// These levels make the layer thinner than a captured shock.
    constexpr int kFurtherLevels = 2;
    if (!context_.settings.problem.mesh || !context_.state.at_shock) return 0;
    return std::min({depth_limit() + kFurtherLevels, static_cast<int>(context_.plan.levels.size()),
                     context_.affordable_depth});
  }
  /// Whether a step is to be repeated on a finer mesh because of this level.
  [[nodiscard]] bool is_too_coarse(int level, const LevelReport& report) const {
    return repeats_if_too_coarse() && level + 1 < depth_limit() &&
           coppice::is_too_coarse(report, thresholds().refine);
  }
  /// Whether refined zones do without a buffer, as in Marking. Only a step that is repeated if its mesh was
  /// too coarse can risk that. Reaction fronts outrun all waves, and local steps need their margins.
  [[nodiscard]] bool marks_predictively(Coupling coupling) const {
    return context_.settings.space_traits().has_expensive_buffers && repeats_if_too_coarse() &&
           !context_.state.at_shock && !context_.facts.reacts && coupling != Coupling::local_steps;
  }

 private:
  /// Only the criterion `estimator` has steps repeated, because other criteria would not refine the leaf
  /// whose estimate is too large.
  [[nodiscard]] bool repeats_if_too_coarse() const {
    return context_.settings.tolerance && given_.criterion == Criterion::estimator;
  }

  const ControlContext& context_;
  const AdaptivitySettings& given_;
};

}  // namespace coppice
