#pragma once

#include <array>
#include <numeric>

#include "coppice/pack.hpp"

namespace coppice {

/// The inviscid flow of a perfect gas in D dimensions, u = (ρ, ρv, E).
template <std::size_t D>
struct PerfectGas {
  using Values = State<D + 2>;
  static constexpr std::size_t dimension = D;
  static constexpr std::size_t kEnergy = D + 1;
  static constexpr std::array positive{"density", "pressure"};
  static constexpr const char* shock_sensor = "pressure";

  static constexpr bool upwinds = true;

  double gamma = 1.4;

  [[nodiscard]] Values to_primitive(const Values& u) const {
    const Pack volume = 1.0 / u[0];  // the speed of sound takes the same reciprocal
    // GCC copies a whole state in narrower pieces, which stalls the loads that follow.
    Values w;
    Pack internal = u[kEnergy];
    w[0] = u[0];
    for (std::size_t k = 1; k <= D; ++k) {
      w[k] = u[k] * volume;
      internal -= 0.5 * u[k] * w[k];
    }
    w[kEnergy] = (gamma - 1) * internal;
    return w;
  }

  [[nodiscard]] Values to_conserved(const Values& w) const {
    Values u;
    u[0] = w[0];
    u[kEnergy] = w[kEnergy] / (gamma - 1);
    for (std::size_t k = 1; k <= D; ++k) {
      u[k] = w[0] * w[k];
      u[kEnergy] += 0.5 * w[0] * w[k] * w[k];
    }
    return u;
  }

  template <class Normal>
  [[nodiscard]] Values normal_flux(const Normal& n, const Values& u) const {
    const Values w = to_primitive(u);
    return flux_of(n, u, normal_part(n, w), w[kEnergy]);
  }

  template <class Normal>
  [[nodiscard]] Speeds normal_speeds(const Normal& n, const Values& u) const {
    const Values w = to_primitive(u);
    // The pressure of a very cold gas is lost in rounding.
    const Pack c = sqrt(max(gamma * w[kEnergy] * (1.0 / u[0]), Pack(0)));
    return {normal_part(n, w) - c, normal_part(n, w) + c};
  }

  /// The HLLC flux of Toro, Spruce and Speares, with Davis's bounds on the speeds.
  template <class Normal>
  [[nodiscard, gnu::flatten]] Values normal_face_flux(const Normal& n, const Values& left,
                                                      const Values& right) const {
    const Values w_l = to_primitive(left);
    const Values w_r = to_primitive(right);
    const Pack v_l = normal_part(n, w_l), p_l = w_l[kEnergy];
    const Pack v_r = normal_part(n, w_r), p_r = w_r[kEnergy];
    const Speeds l = normal_speeds(n, left);
    const Speeds r = normal_speeds(n, right);
    const Pack slow = min(l.slowest, r.slowest);
    const Pack fast = max(l.fastest, r.fastest);
    const Pack mass_l = left[0] * (slow - v_l);
    const Pack mass_r = right[0] * (fast - v_r);
    const Pack push = p_r - p_l + mass_l * v_l - mass_r * v_r;
    const Pack inertia = mass_l - mass_r;  // negative
    const Pack contact = push / inertia;
    const Pack p_star = p_l + mass_l * (contact - v_l);

    // The face sees the contact's upwind side. Its flux is that of the outer state there, with the velocity
    // and the pressure moved towards those of the contact by s / (s - contact), if the outer wave s runs away
    // from the contact.
    const Mask from_left = push <= Pack(0);
    const Pack away = select(from_left, min(slow, Pack(0)), max(fast, Pack(0)));
    const Pack moved = away * inertia / (select(from_left, slow, fast) * inertia - push);
    const Pack v = select(from_left, v_l, v_r), p = select(from_left, p_l, p_r);
    const Pack carried = v + moved * (contact - v);
    Values f;
    for (std::size_t c = 0; c <= kEnergy; ++c) f[c] = carried * select(from_left, left[c], right[c]);
    add_along(n, p + moved * (p_star - p), f);
    f[kEnergy] += p * v + moved * (p_star * contact - p * v);
    return f;
  }

  /// The flux of Shima, Kuya, Tamaki and Kawai (2021), from two primitive states. It preserves the kinetic
  /// energy, and a uniform velocity and pressure.
  template <class Normal>
  [[nodiscard]] Values normal_two_point_flux(const Normal& n, const Values& a, const Values& b) const {
    const Pack v_a = normal_part(n, a), v_b = normal_part(n, b);
    const Pack v_sum = v_a + v_b, p_sum = a[kEnergy] + b[kEnergy];
    const Pack half_mass = 0.125 * (a[0] + b[0]) * v_sum;
    Pack product = a[1] * b[1];
    for (std::size_t k = 2; k <= D; ++k) product += a[k] * b[k];
    const Pack work = a[kEnergy] * v_b + b[kEnergy] * v_a + 0.5 / (gamma - 1) * p_sum * v_sum;
    Values f;
    f[0] = half_mass + half_mass;
    for (std::size_t k = 1; k <= D; ++k) f[k] = half_mass * (a[k] + b[k]);
    add_along(n, 0.5 * p_sum, f);
    f[kEnergy] = xsimd::fma(half_mass, product, 0.5 * work);
    return f;
  }

  /// The flux of a state with the normal velocity v and the pressure p.
  template <class Normal>
  static Values flux_of(const Normal& n, const Values& u, const Pack& v, const Pack& p) {
    Values f;
    f[0] = normal_part(n, u);
    for (std::size_t k = 1; k <= D; ++k) f[k] = u[k] * v;
    add_along(n, p, f);
    f[kEnergy] = (u[kEnergy] + p) * v;
    return f;
  }

  /// The normal component of the velocity or the momentum of a state.
  template <class Normal>
  static Pack normal_part(const Normal& n, const Values& state) {
    if constexpr (requires { Normal::kAxis; }) {
      return state[1 + Normal::kAxis];
    } else {
      return std::inner_product(n.begin(), n.end(), state.begin() + 1, Pack(0));
    }
  }

  /// Adds a vector of this length along the normal to the momentum of a flux.
  template <class Normal>
  static void add_along(const Normal& n, const Pack& length, Values& f) {
    if constexpr (requires { Normal::kAxis; }) {
      f[1 + Normal::kAxis] += length;
    } else {
      for (std::size_t axis = 0; axis < D; ++axis) f[1 + axis] += length * n[axis];
    }
  }
};

}  // namespace coppice
