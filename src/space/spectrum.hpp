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

/// The rate of diffusion over ν / h², for the interior penalty `penalty` P (P + 1) / h. A penalty of 1/2 is
/// the least that is stable. With it, the result also bounds a diffusion within each element alone.
[[nodiscard]] inline double diffusive_stiffness(int degree, double penalty) {
  return (2 * penalty - 0.6 + 0.65 * std::pow(degree, -1.3)) * std::pow(degree * (degree + 1.0), 2);
}

inline constexpr double kMinPenalty = 0.5;

}  // namespace coppice
