#pragma once

#include <array>

#include "coppice/pack.hpp"

namespace coppice {

/// The Euler equations of a perfect gas, u = (ρ, ρv, E).
struct Euler {
  static constexpr std::array conserved{"density", "momentum", "energy"};
  static constexpr std::array primitive{"density", "velocity", "pressure"};
  static constexpr std::array positive{"density", "pressure"};
  static constexpr std::array reflected{"momentum"};
  static constexpr const char* shock_sensor = "pressure";

  double gamma = 1.4;

  [[nodiscard]] State<3> to_primitive(const State<3>& u) const {
    const Pack v = u[1] * (1.0 / u[0]);  // the speed of sound takes the same reciprocal
    return {u[0], v, (gamma - 1) * (u[2] - 0.5 * u[1] * v)};
  }

  [[nodiscard]] State<3> to_conserved(const State<3>& w) const {
    const auto& [rho, v, p] = w;
    return {rho, rho * v, p / (gamma - 1) + 0.5 * rho * v * v};
  }

  [[nodiscard]] State<3> flux(const State<3>& u) const {
    const auto [rho, v, p] = to_primitive(u);
    return {u[1], u[1] * v + p, (u[2] + p) * v};
  }

  [[nodiscard]] Pack pressure(const State<3>& u) const { return to_primitive(u)[2]; }

  [[nodiscard]] Speeds speeds(const State<3>& u) const {
    const auto [rho, v, p] = to_primitive(u);
    const Pack c =
        sqrt(max(gamma * p * (1.0 / rho), Pack(0)));  // the pressure of a very cold gas is lost in rounding
    return {v - c, v + c};
  }

  /// The HLLC flux of Toro, Spruce and Speares, with Davis's bounds on the speeds.
  [[nodiscard]] State<3> face_flux(const State<3>& left, const State<3>& right) const {
    const auto [rho_l, v_l, p_l] = to_primitive(left);
    const auto [rho_r, v_r, p_r] = to_primitive(right);
    const Speeds l = speeds(left);
    const Speeds r = speeds(right);
    const Pack slow = min(l.slowest, r.slowest);
    const Pack fast = max(l.fastest, r.fastest);
    const Pack mass_l = rho_l * (slow - v_l);
    const Pack mass_r = rho_r * (fast - v_r);
    const Pack contact = (p_r - p_l + mass_l * v_l - mass_r * v_r) / (mass_l - mass_r);
    const Pack p_star = p_l + mass_l * (contact - v_l);

    // The face sees the contact's upwind side: its outer state, or the star state behind the outer wave.
    const Mask from_left = contact >= Pack(0);
    const Pack wave = select(from_left, slow, fast);
    const Mask supersonic = (slow >= Pack(0)) | (fast <= Pack(0));
    const State<3> u{select(from_left, left[0], right[0]), select(from_left, left[1], right[1]),
                     select(from_left, left[2], right[2])};
    const Pack v = select(from_left, v_l, v_r);
    const Pack p = select(from_left, p_l, p_r);
    State<3> f{u[1], u[1] * v + p, (u[2] + p) * v};
    const State<3> work{Pack(0), p_star, p_star * contact};
    const Pack scale = 1.0 / (wave - contact);
    for (std::size_t c = 0; c < 3; ++c) {
      f[c] = select(supersonic, f[c], scale * (contact * (wave * u[c] - f[c]) + wave * work[c]));
    }
    return f;
  }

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

/// The same for a radial flow, in a section that grows with the power α of x. Spreading strains the gas,
/// which adds
/// -(2/3) η α v / x to the normal stress, and a hoop stress.
struct RadialNavierStokes : NavierStokes {
  static constexpr bool autonomous = true;

  double power = 0;
  double core = 0;  ///< the radius within which a point lies on the axis, where v² / x vanishes

  [[nodiscard]] Pack work_of_spreading(const State<3>& u, const Where& at) const {
    const Pack v = u[1] / u[0];
    return select(at.x > Pack(core), 2.0 / 3 * dynamic_viscosity * power * v * v / at.x, Pack(0));
  }

  [[nodiscard]] State<3> flux(const State<3>& u, const Where& at) const {
    State<3> f = Euler::flux(u);
    f[2] += work_of_spreading(u, at);
    return f;
  }

  [[nodiscard]] State<3> face_flux(const State<3>& left, const State<3>& right, const Where& at) const {
    State<3> f = Euler::face_flux(left, right);
    f[2] += 0.5 * (work_of_spreading(left, at) + work_of_spreading(right, at));
    return f;
  }

  [[nodiscard]] State<3> source(const State<3>& u, const Where& at) const {
    return {Pack(0), -4.0 / 3 * dynamic_viscosity * power * u[1] / (u[0] * at.x * at.x), Pack(0)};
  }
};

}  // namespace coppice
