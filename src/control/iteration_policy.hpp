#pragma once

// How a step starts, and how often it sweeps or cycles.

#include <optional>

#include "control/iteration_monitor.hpp"
#include "multilevel/options.hpp"
#include "settings/settings.hpp"

namespace coppice {

/// What the number of iterations depends on.
struct IterationSetting {
  int depth = 1;  ///< of the solved meshes: one sweeps, and more take cycles
  SweeperKind sweeper = kDefaultSweeper;
  int coarsest_nodes = 0;      ///< M
  int planned_cycles = 0;      ///< by the tolerance, or the default
  std::optional<int> given{};  ///< the sweeps or the cycles, whichever apply
  bool controlled = false;     ///< by a tolerance
  bool at_shock = false;
  bool damped = false;  ///< by a viscosity that acts on all components
  bool step_is_free = false;
  /// Of a V-cycle: the step over the longest that is stable, with and without the viscosity.
  double of_stable = 0;
  double of_stable_without_viscosity = 0;
};

/// A step iterates `minimum` times, and on to `maximum` while that is worthwhile.
struct Iterations {
  int usual = 0;  ///< for which steps are sized
  int minimum = 0;
  int maximum = 0;
  bool are_given = false;
  int light = 0;  ///< the first cycles

  [[nodiscard]] bool go_on(int done, const IterationMonitor& monitor) const {
    return done < minimum || (done < maximum && monitor.worth_another());
  }
};

[[nodiscard]] Iterations choose_iterations(const IterationSetting& setting);

/// With a tolerance, where the settings leave it open.
[[nodiscard]] Start choose_start(int depth, bool at_shock, bool cycles_are_given);

}  // namespace coppice
