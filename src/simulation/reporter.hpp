#pragma once

#include <vector>

#include "control/step_report.hpp"
#include "estimators/estimates.hpp"

namespace coppice {

/// Measures an attempt at a step for the controller.
class Reporter {
 public:
  /// `end` is that of the run.
  Reporter(const Problem& problem, double end, Hierarchy& hierarchy, Estimates& estimates)
      : problem_(problem), end_(end), hierarchy_(hierarchy), estimates_(estimates) {}

  /// For the step from `time` that the slabs and the estimates hold. `speed` is max|λ|. The sources and the
  /// boundary data are looked at only if `watch_data` is set. Valid until the next call.
  const StepReport& report(Solved solved, double time, double speed, bool watch_data);

 private:
  [[nodiscard]] double missed_data(Level& level, double time, double speed);
  [[nodiscard]] double damping_rate(Solved solved);

  const Problem& problem_;
  double end_;
  Hierarchy& hierarchy_;
  Estimates& estimates_;
  StepReport report_;
  Rule difference_;
  std::vector<Pack> change_;
};

}  // namespace coppice
