#pragma once

// How a step starts, and how often it sweeps or cycles.

#include <optional>

#include "control/iteration_monitor.hpp"
#include "multilevel/options.hpp"
#include "settings/settings.hpp"

namespace coppice {

/// What the number of iterations depends on.
struct IterationSetting {
  int depth = 1;  ///< the number of solved meshes: a single one takes sweeps, and several take cycles
  SweeperKind sweeper = kDefaultSweeper;
  int coarsest_nodes = 0;      ///< M on the coarsest solved mesh
  int planned_cycles = 0;      ///< the cycles that the tolerance has planned, or the default
  std::optional<int> given{};  ///< the sweeps or the cycles, whichever apply
  bool controlled = false;     ///< the run has a tolerance
  bool at_shock = false;
  bool damped = false;  ///< a viscosity acts on all components
  bool step_is_free = false;
  /// For V-cycles, the ratio of the step to the longest stable step, with and without the viscosity.
  double fraction_of_stable = 0;
  double of_stable_without_viscosity = 0;
};

/// A step iterates `minimum` times, and on to `maximum` while that is worthwhile.
struct Iterations {
  int usual = 0;  ///< the number of iterations for which steps are sized
  int minimum = 0;
  int maximum = 0;
  bool are_given = false;
  int light = 0;  ///< this many cycles at the start are Cycle::light

  [[nodiscard]] bool go_on(int done, const IterationMonitor& monitor) const {
    return done < minimum || (done < maximum && monitor.worth_another());
  }
};

[[nodiscard]] Iterations choose_iterations(const IterationSetting& setting);

/// The start of a solve in a run with a tolerance, where the settings leave it open.
[[nodiscard]] Start choose_start(int depth, bool at_shock, bool cycles_are_given);

}  // namespace coppice
