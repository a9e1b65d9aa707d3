#pragma once

#include <array>

#include "coppice/pack.hpp"

namespace coppice {

/// u_t + (v u)_x = ν u_xx
struct ConvectionDiffusion {
  static constexpr std::array conserved{"u"};
  static constexpr bool linear = true;

  double velocity = 1;
  double viscosity = 0;

  [[nodiscard]] State<1> flux(const State<1>& u) const { return {velocity * u[0]}; }
  [[nodiscard]] Speeds speeds(const State<1>& /*u*/) const { return {Pack(velocity), Pack(velocity)}; }
  [[nodiscard]] StateMatrix<1> jacobian(const State<1>& /*u*/) const { return {{{Pack(velocity)}}}; }

  /// The upwind flux.
  [[nodiscard]] State<1> face_flux(const State<1>& left, const State<1>& right) const {
    return flux(velocity > 0 ? left : right);
  }
};

/// u_t + ∇·(v u) = ν Δu in two dimensions
struct PlaneConvectionDiffusion : ConvectionDiffusion {
  ConvectionDiffusion along_y;

  [[nodiscard]] State<1> flux_y(const State<1>& u) const { return along_y.flux(u); }
  [[nodiscard]] Speeds speeds_y(const State<1>& u) const { return along_y.speeds(u); }
  [[nodiscard]] State<1> face_flux_y(const State<1>& below, const State<1>& above) const {
    return along_y.face_flux(below, above);
  }
};

/// u_t + (u²/2)_x = ν u_xx
struct Burgers {
  static constexpr std::array conserved{"u"};

  double viscosity = 0;

  static State<1> flux(const State<1>& u) { return {0.5 * u[0] * u[0]}; }
  static Speeds speeds(const State<1>& u) { return {u[0], u[0]}; }
  static StateMatrix<1> jacobian(const State<1>& u) { return {u}; }

  /// This flux conserves ∫ u².
  static State<1> two_point_flux(const State<1>& a, const State<1>& b) {
    return {1.0 / 6 * (a[0] * a[0] + a[0] * b[0] + b[0] * b[0])};
  }

  /// Godunov's flux.
  static State<1> face_flux(const State<1>& left, const State<1>& right) {
    return flux({max(max(left[0], -right[0]), Pack(0))});
  }
};

/// Burgers' equation in two dimensions, with the flux u²/2 along both axes.
struct PlaneBurgers : Burgers {
  static State<1> flux_y(const State<1>& u) { return flux(u); }
  static Speeds speeds_y(const State<1>& u) { return speeds(u); }
  static State<1> two_point_flux_y(const State<1>& a, const State<1>& b) { return two_point_flux(a, b); }
  static State<1> face_flux_y(const State<1>& below, const State<1>& above) {
    return face_flux(below, above);
  }
};

}  // namespace coppice
