#pragma once

#include <array>

#include "physics/perfect_gas.hpp"

namespace coppice {

/// The Euler equations in two dimensions.
struct PlaneEuler : PerfectGas<2> {
  static constexpr std::array conserved{"density", "momentum_x", "momentum_y", "energy"};
  static constexpr std::array primitive{"density", "velocity_x", "velocity_y", "pressure"};
  static constexpr std::array wall_vectors{"momentum_x", "momentum_y"};
};

/// The Navier-Stokes equations with Stokes's hypothesis, constant viscosity η and conductivity η c_p / Pr.
struct PlaneNavierStokes : PlaneEuler {
  double dynamic_viscosity = 0;
  double prandtl = 0.75;

  [[nodiscard]] Vectors<4> diffusive_flux(const Values& u, const Vectors<4>& gradient) const {
    const Pack volume = 1.0 / u[0];
    const Pack v_x = u[1] * volume;
    const Pack v_y = u[2] * volume;
    // The slopes of both velocities and of the specific internal energy, each times η.
    const auto slopes = [&](const Values& slope) {
      const Pack scale = dynamic_viscosity * volume;
      const Pack of_x = scale * (slope[1] - v_x * slope[0]);
      const Pack of_y = scale * (slope[2] - v_y * slope[0]);
      return State<3>{of_x, of_y, scale * (slope[3] - u[3] * volume * slope[0]) - (v_x * of_x + v_y * of_y)};
    };
    const State<3> along_x = slopes(gradient.x);
    const State<3> along_y = slopes(gradient.y);
    const Pack bulk = 2.0 / 3 * (along_x[0] + along_y[1]);
    const Pack normal_x = 2.0 * along_x[0] - bulk;
    const Pack normal_y = 2.0 * along_y[1] - bulk;
    const Pack shear = along_x[1] + along_y[0];
    return {{Pack(0), normal_x, shear, v_x * normal_x + v_y * shear + gamma / prandtl * along_x[2]},
            {Pack(0), shear, normal_y, v_x * shear + v_y * normal_y + gamma / prandtl * along_y[2]}};
  }

  /// The largest diffusivity of each variable in any direction, on the diagonal.
  [[nodiscard]] StateMatrix<4> diffusion(const Values& u) const {
    StateMatrix<4> a;
    for (Values& row : a) row.fill(Pack(0));
    const Pack kinematic = dynamic_viscosity / u[0];
    a[1][1] = a[2][2] = 4.0 / 3 * kinematic;
    a[3][3] = gamma / prandtl * kinematic;
    return a;
  }
};

}  // namespace coppice
