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
  /// `end` is the end time of the run.
  Reporter(const Problem& problem, double end, const Timeline& timeline, Hierarchy& hierarchy,
           Estimates& estimates, ReactionMonitor& reactions)
      : problem_(problem),
        end_(end),
        timeline_(timeline),
        hierarchy_(hierarchy),
        estimates_(estimates),
        reactions_(reactions) {}

  /// Starts an attempt. With local steps a level is added once for each of its own steps.
  void open() { report_.levels.clear(), report_.slabs.clear(); }
  /// Adds the step from `time` that the slab of a solved mesh holds. `speed` is max|λ|.
  /// The `errors` count `steps` times, because the last substep of an attempt stands for all of them.
  void add_slab(Level& level, const Estimates::InTime& errors, double time, double speed, int steps);
  /// Adds only what the step in the slab has missed of the data, and its artificial viscosity.
  SlabReport& add_substep(Level& level, double time, double speed);
  /// Records and returns the spatial estimates at the end of a level's step. They replace those of its
  /// earlier steps.
  LevelReport add_level(const Level& level);
  /// Completes the report, once the slabs hold the end of the attempt. It is valid until the next attempt.
  const StepReport& report(LevelSpan solved, double end);

  /// The reactivity at the end of the step that was reported last.
  [[nodiscard]] const Reactivity& reactivity() const { return reactivity_; }

 private:
  [[nodiscard]] double missed_data(Level& level, double time, double speed);
  void measure_damping(LevelSpan solved);
  /// The damping rate of one component, or nothing if the component has not changed.
  std::optional<double> measure_damping(LevelSpan solved, int component);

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
