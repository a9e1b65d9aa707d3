#pragma once

#include "space/options.hpp"
#include "space/shared/wave_speeds.hpp"

namespace coppice {

/// Writes Persson and Peraire's artificial viscosity, which is one number for each element. It rises with the
/// fraction of a sensor's energy that lies in the last modes. All ranks call it together.
void modal_viscosity(const Equation& equation, const Grid& grid, const ShockOptions& options, const Field& u,
                     const WaveSpeeds& speeds, Field& viscosity);

}  // namespace coppice
