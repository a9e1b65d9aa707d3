#pragma once

#include <optional>
#include <vector>

#include "control/step_report.hpp"
#include "estimators/estimates.hpp"
#include "simulation/reaction_monitor.hpp"

namespace coppice {

/// Measures an attempt at a step for the controller.
class Reporter {
 public:
  /// `end` is that of the run.
  Reporter(const Problem& problem, double end, const Timeline& timeline, Hierarchy& hierarchy,
           Estimates& estimates, ReactionMonitor& reactions)
      : problem_(problem),
        end_(end),
        timeline_(timeline),
        hierarchy_(hierarchy),
        estimates_(estimates),
        reactions_(reactions) {}

  /// Starts an attempt. With local steps a level is added once for each of its own.
  void open() { report_.levels.clear(), report_.slabs.clear(); }
  /// Adds the step from `time` that the slab of a solved mesh holds. `speed` is max|λ|.
  void add_slab(Level& level, const Estimates::InTime& errors, double time, double speed);
  /// Takes the estimates at the end of a level's step, and returns them. The last ones stay.
  LevelReport add_level(const Level& level);
  /// Once the slabs hold the end of the attempt. Valid until the next one.
  const StepReport& report(Solved solved);

  /// At the end of the step that was reported last.
  [[nodiscard]] const Reactivity& reactivity() const { return reactivity_; }

 private:
  [[nodiscard]] double missed_data(Level& level, double time, double speed);
  void measure_damping(Solved solved);
  /// Returns nothing if the component has not changed.
  std::optional<double> measure_damping(Solved solved, int component);

  const Problem& problem_;
  double end_;
  const Timeline& timeline_;
  Hierarchy& hierarchy_;
  Estimates& estimates_;
  ReactionMonitor& reactions_;

  Reactivity reactivity_;
  StepReport report_;
  Rule difference_;
  std::vector<Mask> controlled_;
  std::vector<Pack> change_;
  Field max_change_;
};

}  // namespace coppice
