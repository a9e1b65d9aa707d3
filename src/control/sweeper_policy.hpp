#pragma once

// Which implicit steps make more headway, where the settings leave that open. A line chooses between
// linearised sweeps, with which it starts, and SI(1). Other spaces choose between the leaves and V-cycles.

#include <cstdint>

namespace coppice {

/// An implicit step that may grow by more than this factor has not yet found its size.
inline constexpr double kSettledGrowth = 1.2;

/// What an accepted step showed about its sweeper.
struct SweeperReport {
  bool linearized = false;
  double step = 0;
  double next = 0;    ///< the step that accuracy allows next, or that the settings give
  double stable = 0;  ///< the longest step of SI(1)
  bool step_is_free = false;
  bool has_shock = false;
  bool viscous = false;
  int components = 1;
  /// The step times the rate of the fastest term that SI(1) would leave explicit, other than the convection.
  double stiffness = 0;
  std::int64_t semi_implicit_steps = 0;  ///< the steps of SI(1) in the run so far, including this one
};

/// Whether the next step takes linearised sweeps.
[[nodiscard]] bool choose_linearized(const SweeperReport& report);

/// Whether iterative solves on the leaves are faster than V-cycles, for this SlabReport::stiffness of the
/// finest level.
[[nodiscard]] bool choose_leaves(double stiffness, int degree);

}  // namespace coppice
