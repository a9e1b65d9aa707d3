#pragma once

#include "coppice/pack.hpp"

namespace coppice {

/// The elements on which a viscous equation is over-integrated, given the last two modes of the solution and
/// of its flux, each over its greatest value on the level.
inline Mask risks_aliasing(const Pack& of_solution, const Pack& of_flux) {
  // Below this an element counts as resolved.
  constexpr double kResolved = 1e-6;
  // Its flux must not be this many times less resolved, as that of a pure sine wave is. Aliasing would hide
  // those modes from the estimates. Below the second share they are round-off.
  constexpr double kRougherFlux = 100;
  constexpr double kRoundingOfFlux = 1e-13;
  return (of_solution > Pack(kResolved)) | (of_flux > kRougherFlux * of_solution + kRoundingOfFlux);
}

}  // namespace coppice
