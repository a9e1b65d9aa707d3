#pragma once

#include <array>
#include <numeric>

#include "coppice/pack.hpp"
#include "geometry/point.hpp"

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

/// The component of a constant vector along a normal, which may be a detail::AxisNormal.
template <class Normal>
Pack along_normal(const Normal& n, const Vector& vector) {
  if constexpr (requires { Normal::kAxis; }) {
    return Pack(vector[Normal::kAxis]);
  } else {
    return std::inner_product(n.begin(), n.end(), vector.begin(), Pack(0));
  }
}

/// u_t + ∇·(v u) = ν Δu in two or three dimensions
template <std::size_t D>
struct VectorConvectionDiffusion {
  static constexpr std::size_t dimension = D;
  static constexpr std::array conserved{"u"};
  static constexpr bool linear = true;

  Vector velocity{};
  double viscosity = 0;

  template <class Normal>
  [[nodiscard]] State<1> normal_flux(const Normal& n, const State<1>& u) const {
    return {along_normal(n, velocity) * u[0]};
  }
  template <class Normal>
  [[nodiscard]] Speeds normal_speeds(const Normal& n, const State<1>& /*u*/) const {
    return {along_normal(n, velocity), along_normal(n, velocity)};
  }

  /// The upwind flux.
  template <class Normal>
  [[nodiscard]] State<1> normal_face_flux(const Normal& n, const State<1>& left,
                                          const State<1>& right) const {
    return normal_flux(n, {select(along_normal(n, velocity) > Pack(0), left[0], right[0])});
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

/// Burgers' equation in two or three dimensions, with the flux u²/2 along every axis. Along a normal it is
/// the equation of a line, times the sum of the normal's components.
template <std::size_t D>
struct VectorBurgers {
  static constexpr std::size_t dimension = D;
  static constexpr std::array conserved{"u"};
  static constexpr Vector kDiagonal{1, 1, 1};

  double viscosity = 0;

  template <class Normal>
  static State<1> normal_flux(const Normal& n, const State<1>& u) {
    return {along_normal(n, kDiagonal) * Burgers::flux(u)[0]};
  }
  template <class Normal>
  static Speeds normal_speeds(const Normal& n, const State<1>& u) {
    return Burgers::speeds({along_normal(n, kDiagonal) * u[0]});
  }
  template <class Normal>
  static State<1> normal_two_point_flux(const Normal& n, const State<1>& a, const State<1>& b) {
    return {along_normal(n, kDiagonal) * Burgers::two_point_flux(a, b)[0]};
  }
  template <class Normal>
  static State<1> normal_face_flux(const Normal& n, const State<1>& left, const State<1>& right) {
    if constexpr (requires { Normal::kAxis; }) return Burgers::face_flux(left, right);
    const Pack factor = along_normal(n, kDiagonal);
    return {factor *
            select(factor > Pack(0), Burgers::face_flux(left, right)[0], Burgers::face_flux(right, left)[0])};
  }
};

}  // namespace coppice
