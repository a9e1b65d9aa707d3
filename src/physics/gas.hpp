#pragma once

#include <array>

#include "coppice/detail/law_members.hpp"
#include "physics/perfect_gas.hpp"

namespace coppice {

/// The Euler equations on a line, u = (ρ, ρv, E).
struct Euler : PerfectGas<1> {
  static constexpr std::array conserved{"density", "momentum", "energy"};
  static constexpr std::array primitive{"density", "velocity", "pressure"};
  static constexpr std::array wall_vectors{"momentum"};

  [[nodiscard]] Pack pressure(const State<3>& u) const { return to_primitive(u)[2]; }

  [[nodiscard]] StateMatrix<3> jacobian(const State<3>& u) const {
    const auto [rho, v, p] = to_primitive(u);
    const Pack h = (u[2] + p) / rho;
    return {{{Pack(0), Pack(1), Pack(0)},
             {0.5 * (gamma - 3) * v * v, (3 - gamma) * v, Pack(gamma - 1)},
             {v * (0.5 * (gamma - 1) * v * v - h), h - (gamma - 1) * v * v, gamma * v}}};
  }
};

/// The compressible Navier-Stokes equations with constant viscosity η and conductivity λ = η c_p / Pr.
struct NavierStokes : Euler {
  double dynamic_viscosity = 0;
  double prandtl = 0.75;

  /// The diffusive flux (0, 4/3 η v_x, 4/3 η v v_x + λ T_x) as A(u) u_x. Only λ / c_v = η γ / Pr enters,
  /// so the gas constant does not.
  [[nodiscard]] StateMatrix<3> diffusion(const State<3>& u) const {
    const Pack volume = 1.0 / u[0];
    const Pack v = u[1] * volume;
    const Pack e = u[2] * volume;
    const Pack shear = 4.0 / 3 * dynamic_viscosity * volume;
    const Pack heat = dynamic_viscosity * gamma / prandtl * volume;
    return {{{Pack(0), Pack(0), Pack(0)},
             {-shear * v, shear, Pack(0)},
             {heat * (v * v - e) - shear * v * v, (shear - heat) * v, heat}}};
  }
};

/// The Navier-Stokes equations for a radial flow, whose cross-section grows as x^α with α = `power`.
/// Spreading strains the gas, which adds -(2/3) η α v / x to the normal stress, and a hoop stress.
struct RadialNavierStokes : NavierStokes {
  using AlongX = detail::AxisNormal<1, 0>;
  static constexpr bool autonomous = true;

  double power = 0;
  double core = 0;  ///< the radius within which a point lies on the axis, where v² / x vanishes

  [[nodiscard]] Pack work_of_spreading(const State<3>& u, const Where& at) const {
    const Pack v = u[1] / u[0];
    return select(at.x > Pack(core), 2.0 / 3 * dynamic_viscosity * power * v * v / at.x, Pack(0));
  }

  [[nodiscard]] State<3> flux(const State<3>& u, const Where& at) const {
    State<3> f = normal_flux(AlongX{}, u);
    f[2] += work_of_spreading(u, at);
    return f;
  }

  [[nodiscard]] State<3> face_flux(const State<3>& left, const State<3>& right, const Where& at) const {
    State<3> f = normal_face_flux(AlongX{}, left, right);
    f[2] += 0.5 * (work_of_spreading(left, at) + work_of_spreading(right, at));
    return f;
  }

  [[nodiscard]] Speeds speeds(const State<3>& u) const { return normal_speeds(AlongX{}, u); }

  [[nodiscard]] State<3> source(const State<3>& u, const Where& at) const {
    return {Pack(0), -4.0 / 3 * dynamic_viscosity * power * u[1] / (u[0] * at.x * at.x), Pack(0)};
  }
};

}  // namespace coppice
