#pragma once

#include "time/options.hpp"

// The steps that waves allow, whatever the accuracy. `speed` is max|λ|, and may be 0.

namespace coppice {

/// The nodes of IMEX sweeps at a shock. The stable step per evaluation hardly depends on their number.
/// More nodes spread the cost of setting a step up, but make its shock viscosity wider.
inline constexpr int kImexNodes = 4;

/// With explicit convection, the first step from a jump is this fraction of the later ones. A bare jump is
/// far stiffer than the shocks and fans that it opens into, and the entropy error of its first step stays.
inline constexpr double kFractionAtJump = 1.0 / 3;

/// The elements of one level.
struct Spacing {
  double width;
  int degree;
};

/// The upper bound on all steps, so that a run without waves, or without errors yet, still samples its data.
[[nodiscard]] double longest_step(double end);
/// The step in which the fastest wave crosses `cfl` mean node spacings.
[[nodiscard]] double cfl_step(double cfl, Spacing spacing, double speed);
/// The step while the finest level holds a shock.
[[nodiscard]] double shock_step(Spacing finest, double speed);
/// The step of IMEX sweeps at a shock, on kImexNodes nodes or more.
[[nodiscard]] double imex_step(Spacing spacing, double speed);

/// The longest step at which an estimate from its start holds for waves that close in at this rate.
[[nodiscard]] double steepening_step(double compression, int nodes);
/// A cautious guess at the step, before any step has been judged.
[[nodiscard]] double first_step(Spacing finest, double speed, double end);
/// The longest step at which semi-implicit sweeps are stable on one level.
/// `viscosity` acts on all components.
[[nodiscard]] double stable_step(Spacing spacing, int nodes, double speed, double viscosity,
                                 const SweeperTraits& sweeper = {});

}  // namespace coppice
