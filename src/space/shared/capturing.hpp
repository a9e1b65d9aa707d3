#pragma once

#include <algorithm>

#include "coppice/pack.hpp"

namespace coppice {

// What shock capturing takes for granted in any dimension.

/// 0 below 0, 1 above 1, and smooth.
template <class T>
T smooth_step(T s) {
  using std::max, std::min;
  s = min(max(s, T(0)), T(1));
  return s * s * (3.0 - 2.0 * s);
}

/// The constants of the viscosity, for a node spacing δ = h / (P + 1). They have no units.
struct ViscosityTuning {
  double strength;  ///< ν = strength δ (the variation of the speeds within reach)
  double reach;     ///< in δ, beyond the path of the wave during the step
};

/// A system keeps its shocks narrow, because its viscosity also wears down contacts and waves that pass
/// through a shock. A scalar law has neither, and can afford profiles without overshoots.
constexpr ViscosityTuning tuning_for(int components) {
  return components == 1 ? ViscosityTuning{0.6, 4} : ViscosityTuning{0.25, 2};
}

/// Speeds that diverge count by this share. A fan smooths itself, but without any viscosity a jump opens with
/// oscillations, and a flux that is not convex can take a wrong weak solution.
inline constexpr double kFractionOfFans = 0.5;

/// A shock is violent from the first to the second of these ratios of its jump in velocity to the speed of
/// sound ahead: in air, from Mach 3.4 to 5.6. Then an undershoot at its foot exceeds the pressure there, so
/// that the limiter flattens each element that it enters. The shock pulsates, and leaves a ripple for each
/// element.
inline constexpr double kMinViolent = 2.5;
inline constexpr double kFullyViolent = 4.5;
/// This much more strength removes most of the undershoot.
inline constexpr double kViolentStrength = 0.15;

/// The step times the greatest eigenvalue of the viscosity within an element, up to which that stays
/// explicit. Forward Euler damps a mode the most at 1, and amplifies it from 2 on.
inline constexpr double kMaxExplicitViscosity = 1;

}  // namespace coppice
