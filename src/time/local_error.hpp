#pragma once

#include "time/slab.hpp"

namespace coppice {

/// Estimates the error that collocation leaves at the end of a step, with the factors of a linearised sweep.
///
/// The collocation polynomial p misses the equation by d = Δt (p' - 𝓜⁻¹ r(p)), which vanishes at the nodes
/// and is therefore known from its value d₀ at the start. For z = Δt 𝓜⁻¹ J, the error is
///
///     e = (d₀ / 2z) Π_m D_mm z / (1 - D_mm z)
///
/// to the leading order 2M in z. A mode that the step does not resolve at all counts half.
class LocalError {
 public:
  /// Writes e to `total`, and the part of e that the next step will not damp to `undamped`.
  void estimate(Slab& slab);

  Field total;
  Field undamped;

 private:
  Rate rate_;
};

}  // namespace coppice
