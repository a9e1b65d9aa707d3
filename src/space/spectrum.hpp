#pragma once

// Bounds on the eigenvalues of the DG operators, which limit an explicit step. They are fitted to the spectra
// of the degrees 1 to 32 on a line, and the rates along several axes add up.

#include <algorithm>
#include <cmath>

namespace coppice {

/// The rate of convection over max|λ| / h. scripts/sweep_weights.py scales the upwind spectrum by the same
/// formula. A flux that does not `upwind` each wave by its own speed damps the jumps of slow waves faster.
[[nodiscard]] inline double convective_stiffness(int degree, bool upwinds) {
  const double of_upwinding = (degree + 1) * (std::pow(degree, 0.7) + 0.3);
  return upwinds ? of_upwinding : std::max(of_upwinding, degree * (degree + 1.0));
}

/// The rate at which the faces damp a pressure that alternates from element to element along all axes, over
/// Σ c / h with the speed of sound c. Along one axis the velocity shares that damping, but along each further
/// axis it has the full rate of a jump. This eigenvalue is real and hardly depends on the flow, so at low
/// Mach numbers it exceeds the rate of convection.
[[nodiscard]] inline double acoustic_stiffness(int degree, int dimension) {
  return (convective_stiffness(degree, true) + (dimension - 1) * degree * (degree + 1.0)) / dimension;
}

/// The fraction of Σ c / h that counts towards the rate of convection, if the law is a gas that upwinds.
/// Sound does not run along all axes at once, so the eigenvalues that oscillate are smaller than the sum over
/// the axes tells. The geometric mean of the rate along one axis and the acoustic rate bounds them, with a
/// factor that is fitted to the spectra of a gas at rest in two and three dimensions.
[[nodiscard]] inline double oscillating_fraction_of_sound(int degree, int dimension) {
  constexpr double kFitted = 1.12;
  return kFitted *
         std::sqrt(acoustic_stiffness(degree, dimension) / (dimension * convective_stiffness(degree, true)));
}

/// The smallest and the largest Σ c / h at any node, times Grid::width.
struct SoundSpeeds {
  double min = 0;
  double max = 0;
};

/// The rate of diffusion over ν / h², for the interior penalty `penalty` P (P + 1) / h. A penalty of 1/2 is
/// the least that is stable. With it, the result also bounds a diffusion within each element alone.
[[nodiscard]] inline double diffusive_stiffness(int degree, double penalty) {
  return (2 * penalty - 0.6 + 0.65 * std::pow(degree, -1.3)) * std::pow(degree * (degree + 1.0), 2);
}

inline constexpr double kMinPenalty = 0.5;

}  // namespace coppice
