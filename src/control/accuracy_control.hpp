#pragma once

#include "control/iteration_monitor.hpp"
#include "estimators/adaptivity.hpp"
#include "results/records.hpp"
#include "space/line/data/missed_data.hpp"

namespace coppice {

/// Meets a tolerance: decides when a step has been iterated enough, whether it stands, and the size and the
/// nodes of the next one. It changes only what the settings leave open. docs/tolerance.md gives the reasons.
class AccuracyControl {
 public:
  enum class Verdict { accept, repeat, refine_and_repeat };

  AccuracyControl(const Settings& settings, const Plan& plan, Hierarchy& hierarchy, Estimates& estimates,
                  const Adaptivity& adaptivity, const PointState& scales, ControlState& state)
      : settings_(settings),
        plan_(plan),
        hierarchy_(hierarchy),
        estimates_(estimates),
        adaptivity_(adaptivity),
        state_(state),
        forcing_(settings.problem, settings.time.end, scales) {}

  /// The size to try on the current mesh, given max|λ|.
  [[nodiscard]] double step_size(double speed) const;
  [[nodiscard]] Start start() const;

  /// Call before each attempt, once the mesh is final.
  void begin(double step);
  [[nodiscard]] bool keep_iterating(int done);
  /// Call once the estimates of the attempt from `time` are there.
  [[nodiscard]] Verdict judge(double time, double speed, int rejections);

 private:
  [[nodiscard]] double stable_step(double speed) const;
  /// No level has fewer nodes than its parent.
  [[nodiscard]] int nodes_for(int level) const;
  [[nodiscard]] const std::optional<int>& given_iterations() const;
  [[nodiscard]] int usual_iterations() const;
  /// Notes what the mesh leaves unresolved. Returns whether a leaf that could be refined is far too coarse.
  bool review_space();
  /// Plans the nodes of the next attempt. Returns the truncation error of the levels that can get no more.
  double review_nodes();
  /// The factor for the next step that the iteration of this one suggests.
  [[nodiscard]] double factor_for_iteration(double speed) const;

  const Settings& settings_;
  const Plan& plan_;
  Hierarchy& hierarchy_;
  Estimates& estimates_;
  const Adaptivity& adaptivity_;
  ControlState& state_;
  ForcingError forcing_;

  // Of the current attempt.
  double step_ = 0;
  double budget_ = 0;  // its share of the tolerance
  IterationMonitor iteration_;
};

}  // namespace coppice
