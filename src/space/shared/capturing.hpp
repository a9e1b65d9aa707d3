#pragma once

#include <algorithm>
#include <cmath>
#include <numbers>
#include <vector>

#include "coppice/detail/equation_interface.hpp"

namespace coppice {

// What shock capturing takes for granted in any dimension.

/// 0 below 0, 1 above 1, and smooth.
template <class T>
T smooth_step(T s) {
  using std::max, std::min;
  s = min(max(s, T(0)), T(1));
  return s * s * (3.0 - 2.0 * s);
}

/// A jump at a face counts as a mode of this share of its height, which is about what it becomes inside.
inline constexpr double kModeOfJump = 0.25;

/// Rates elements by the size of their last modes: 0 if they resolve a variable of this scale, and 1 at a
/// discontinuity.
inline Pack roughness_of(const Pack& unresolved, const Pack& scale, int degree, int components) {
  // Times 1 / (P + 1)²: the relative size at which an element starts to be rough. It is high for a system,
  // where capturing also wears down the waves of the other families.
  constexpr double kOnsetOfSystems = 0.2;
  constexpr double kOnsetOfScalars = 0.02;
  // An element is fully rough at this many times the onset beyond it.
  constexpr double kRamp = 10;
  const Pack minimum =
      (components == 1 ? kOnsetOfScalars : kOnsetOfSystems) / ((degree + 1) * (degree + 1)) * scale;
  const Mask rough = unresolved > minimum;
  return xsimd::any(rough) ? select(rough, smooth_step((unresolved / minimum - 1.0) / kRamp), Pack(0))
                           : Pack(0);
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

/// An excess over the bounds at a jump that is below this share of its values is rounding.
inline constexpr double kRoundingOfBounds = 1e-14;

/// The components that a flow carries: the u of a scalar law, or a density, which is conserved and positive.
/// If that is also the shock sensor, it has no jumps but shocks.
inline std::vector<int> carried_components(const EquationTraits& traits) {
  if (traits.conserved.size() == 1) return {0};
  std::vector<int> result;
  for (const int variable : traits.positive) {
    const auto found =
        std::find(traits.conserved.begin(), traits.conserved.end(), traits.primitive[variable]);
    if (found != traits.conserved.end() && variable != traits.shock_sensor)
      result.push_back(static_cast<int>(found - traits.conserved.begin()));
  }
  return result;
}

/// Persson and Peraire's ramp from 0 to 1, for the share of an element's energy that its last modes have.
/// `threshold` and `width` are those of ShockOptions.
inline Pack modal_ramp(const Pack& fraction, int degree, double threshold, double width) {
  const Pack smoothness = xsimd::log10(select(fraction > Pack(0), fraction, Pack(1e-300)));
  const Pack excess = (smoothness - (threshold - 4 * std::log10(degree))) / width;
  return select(excess > Pack(-1), 0.5 + 0.5 * xsimd::sin(std::numbers::pi / 2 * min(excess, Pack(1))),
                Pack(0));
}

}  // namespace coppice
