#pragma once

// How much error one step may make.

#include "control/state.hpp"
#include "time/options.hpp"

namespace coppice {

/// The estimates are high by about this factor, so a step may exceed its budget by as much.
inline constexpr double kLeeway = 5;

/// Round-off keeps a run from a smaller error than this share of the solution's norm.
inline constexpr double kMinRelativeTolerance = 2e-13;

struct ErrorBudget {
  double step = 1;  ///< for errors that add up over the steps
  /// For the errors of stiff modes, which the next step damps. Iterating on is worthwhile above `wanted`, and
  /// needed above `needed`.
  double wanted = 1;
  double needed = 1;
};

/// How much a wave will have magnified today's errors at the end, if it goes this share of the way to
/// breaking until then. One that breaks swallows them.
[[nodiscard]] double magnification(double steepening);

/// The errors of the steps add up until `end`, or until diffusion has removed them. `norm` is that of the
/// solution.
[[nodiscard]] ErrorBudget budget_for(double step, double end, double tolerance, double norm,
                                     SweeperKind sweeper, const ControlState& state);

}  // namespace coppice
