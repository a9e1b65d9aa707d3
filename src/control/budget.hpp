#pragma once

// How much error one step may make.

#include "control/state.hpp"
#include "time/options.hpp"

namespace coppice {

/// The error estimates are too high by about this factor, so a step may exceed its budget by as much.
inline constexpr double kLeeway = 5;

/// Round-off keeps a run from a smaller error than this fraction of the solution's norm.
inline constexpr double kMinRelativeTolerance = 2e-13;

struct ErrorBudget {
  double step = 1;  ///< the budget for errors that add up over the steps
  /// The bounds for the errors of stiff modes, which the next step damps. Another iteration is worthwhile
  /// above `wanted`, and necessary above `needed`.
  double wanted = 1;
  double needed = 1;
};

/// The factor by which a steepening wave magnifies the current errors until the end of the run. `steepening`
/// is the remaining time over the time that the wave needs to break. A wave that breaks swallows the errors,
/// so its factor is 1.
[[nodiscard]] double magnification(double steepening);

/// The budget of a step of this size. The errors of the steps add up until `end`, or until diffusion has
/// removed them. `norm` is the L2 norm of the solution.
[[nodiscard]] ErrorBudget budget_for(double step, double end, double tolerance, double norm,
                                     SweeperKind sweeper, const ControlState& state);

}  // namespace coppice
