#pragma once

#include <algorithm>

#include "coppice/pack.hpp"

namespace coppice {

// The constants and helpers of shock capturing that all dimensions share.

/// A cubic ramp, which is 0 for s ≤ 0 and 1 for s ≥ 1.
template <class T>
T smooth_step(T s) {
  using std::max, std::min;
  s = min(max(s, T(0)), T(1));
  return s * s * (3.0 - 2.0 * s);
}

/// The constants of the viscosity, for a node spacing δ = h / (P + 1). They have no units.
struct ViscosityTuning {
  double strength;  ///< ν = strength δ (the variation of the speeds within reach)
  double reach;     ///< how far ν extends beyond the path of the wave during the step, in units of δ
};

/// A system keeps its shocks narrow, because its viscosity also wears down contacts and waves that pass
/// through a shock. A scalar law has neither, and can afford profiles without overshoots.
constexpr ViscosityTuning tuning_for(int components) {
  return components == 1 ? ViscosityTuning{0.6, 4} : ViscosityTuning{0.25, 2};
}

/// Diverging characteristics count with this weight, and converging ones with 1. A fan smooths itself, but
/// without any viscosity a jump opens with oscillations, and a flux that is not convex can take a wrong weak
/// solution.
inline constexpr double kFractionOfFans = 0.5;

/// A shock goes from ordinary to fully *violent* between these two ratios of its jump in velocity to the
/// speed of sound ahead: in air, from Mach 3.4 to 5.6. An undershoot at the foot of a violent shock exceeds
/// the pressure there, so that the limiter flattens each element that it enters. The shock pulsates, and
/// leaves a ripple for each element.
inline constexpr double kMinViolent = 2.5;
inline constexpr double kFullyViolent = 4.5;
/// The extra strength at a fully violent shock, which removes most of the undershoot.
inline constexpr double kViolentStrength = 0.15;

/// The viscosity within an element stays explicit as long as the step times its largest eigenvalue is below
/// this limit. Forward Euler damps a mode the most at 1, and amplifies it from 2 on.
inline constexpr double kMaxExplicitViscosity = 1;

}  // namespace coppice
