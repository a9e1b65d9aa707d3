#include "space/shared/modal_viscosity.hpp"

#include <cmath>
#include <numbers>

#include "fields/launch.hpp"
#include "physics/sensor.hpp"

namespace coppice {
namespace {

/// Stands for a fraction of 0, which has no logarithm.
constexpr double kTinyFraction = 1e-300;

/// Rises from 0 to 1 with the fraction of the energy in the last mode, or in the one before it.
Pack modal_ramp(const Grid& grid, int batch, const Pack* values, const ShockOptions& options) {
  const int degree = grid.degree;
  std::array<Pack, 2> modes;
  grid.last_modes(values, 2, modes.data());
  Pack energy(0);
  for (int i = 0; i < grid.points; ++i) energy += grid.norm[batch].times(i, values[i] * values[i]);
  // The Lobatto rule gives the last mode the mean square 1 / P, in place of 1 / (2P + 1).
  const Pack of_last = modes[1] * modes[1] / (2 * degree + 1);
  energy = grid.norm[batch].spread(0, energy) - (degree + 1.0) / degree * of_last;
  const Pack fraction = max(of_last, degree > 2 ? modes[0] * modes[0] / (2 * degree - 1) : Pack(0)) / energy;

  const Pack smoothness = xsimd::log10(select(fraction > Pack(0), fraction, Pack(kTinyFraction)));
  const Pack excess = (smoothness - (options.threshold - 4 * std::log10(degree))) / options.width;
  return keep(excess > Pack(-1), 0.5 + 0.5 * xsimd::sin(std::numbers::pi / 2 * min(excess, Pack(1))));
}

}  // namespace

void modal_viscosity(const Equation& equation, const Grid& grid, const ShockOptions& options, const Field& u,
                     const WaveSpeeds& speeds, Field& viscosity) {
  const EquationTraits& traits = equation.traits();
  Sensor sensor(equation, options.sensor.empty() ? traits.primitive[traits.shock_sensor] : options.sensor);
  viscosity.resize(grid.batches, 1);
  for_each_batch("modal_viscosity", grid.batches, [&](int b) {
    Pack speed(0);
    for (int i = 0; i < grid.points; ++i) speed = max(speed, speeds.magnitudes()(b, i));
    viscosity(b, 0) = keep(grid.exists[b], options.strength * grid.element_size(b) / grid.degree * speed *
                                               modal_ramp(grid, b, sensor(grid.points, u[b]), options));
  });

  // A shock may cross into a neighbour during the step, so each element gives its neighbours half of its
  // value.
  Field of_neighbours;
  of_neighbours.assign_scaled(0.5, viscosity);
  grid.spread_maxima(of_neighbours);
  for (int b = 0; b < grid.batches; ++b) viscosity(b, 0) = max(viscosity(b, 0), of_neighbours(b, 0));
}

}  // namespace coppice
