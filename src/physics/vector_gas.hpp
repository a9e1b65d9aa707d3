#pragma once

#include <array>

#include "physics/perfect_gas.hpp"

namespace coppice {

/// The names of the variables of a gas whose velocity has D components.
template <std::size_t D>
struct GasNames;

template <>
struct GasNames<2> {
  static constexpr std::array conserved{"density", "momentum_x", "momentum_y", "energy"};
  static constexpr std::array primitive{"density", "velocity_x", "velocity_y", "pressure"};
  static constexpr std::array wall_vectors{"momentum_x", "momentum_y"};
};

template <>
struct GasNames<3> {
  static constexpr std::array conserved{"density", "momentum_x", "momentum_y", "momentum_z", "energy"};
  static constexpr std::array primitive{"density", "velocity_x", "velocity_y", "velocity_z", "pressure"};
  static constexpr std::array wall_vectors{"momentum_x", "momentum_y", "momentum_z"};
};

/// The Euler equations in two or three dimensions.
template <std::size_t D>
struct VectorEuler : PerfectGas<D>, GasNames<D> {};

/// The Navier-Stokes equations with Stokes's hypothesis, constant viscosity η and conductivity η c_p / Pr.
template <std::size_t D>
struct VectorNavierStokes : VectorEuler<D> {
  static constexpr std::size_t kEnergy = D + 1;
  using Values = State<D + 2>;
  using Gradient = Vectors<D + 2, D>;

  double dynamic_viscosity = 0;
  double prandtl = 0.75;

  [[nodiscard]] Gradient diffusive_flux(const Values& u, const Gradient& gradient) const {
    const Pack volume = 1.0 / u[0];
    const Pack scale = dynamic_viscosity * volume;
    const Pack energy = u[kEnergy] * volume;
    State<D> v;
    for (std::size_t k = 0; k < D; ++k) v[k] = u[1 + k] * volume;
    // The slopes along each axis of the velocity and of the specific internal energy, each times η.
    StateMatrix<D> of_velocity;
    State<D> of_energy;
    Pack bulk(0);
    for (std::size_t axis = 0; axis < D; ++axis) {
      const Values& slope = gradient[axis];
      of_energy[axis] = scale * (slope[kEnergy] - energy * slope[0]);
      for (std::size_t k = 0; k < D; ++k) {
        of_velocity[axis][k] = scale * (slope[1 + k] - v[k] * slope[0]);
        of_energy[axis] -= v[k] * of_velocity[axis][k];
      }
      bulk += 2.0 / 3 * of_velocity[axis][axis];
    }
    Gradient flux;
    for (std::size_t axis = 0; axis < D; ++axis) {
      Values& f = flux[axis];
      f[0] = Pack(0);
      f[kEnergy] = this->gamma / prandtl * of_energy[axis];
      for (std::size_t k = 0; k < D; ++k) {
        f[1 + k] = of_velocity[axis][k] + of_velocity[k][axis];
        if (k == axis) f[1 + k] -= bulk;
        f[kEnergy] += v[k] * f[1 + k];
      }
    }
    return flux;
  }

  /// The largest diffusivity of each variable in any direction, on the diagonal.
  [[nodiscard]] StateMatrix<D + 2> diffusion(const Values& u) const {
    StateMatrix<D + 2> a;
    for (Values& row : a) row.fill(Pack(0));
    const Pack kinematic = dynamic_viscosity / u[0];
    for (std::size_t k = 1; k <= D; ++k) a[k][k] = 4.0 / 3 * kinematic;
    a[kEnergy][kEnergy] = this->gamma / prandtl * kinematic;
    return a;
  }
};

}  // namespace coppice
