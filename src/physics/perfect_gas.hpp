#pragma once

#include <array>

#include "coppice/pack.hpp"

namespace coppice {

/// The inviscid flow of a perfect gas in D dimensions, u = (ρ, ρv, E). `Normal` is the component of the
/// momentum along a flux, which counts from 1.
template <std::size_t D>
struct PerfectGas {
  using Point = State<D + 2>;
  static constexpr std::size_t kEnergy = D + 1;
  static constexpr std::array positive{"density", "pressure"};
  static constexpr const char* shock_sensor = "pressure";

  double gamma = 1.4;

  [[nodiscard]] Point to_primitive(const Point& u) const {
    const Pack volume = 1.0 / u[0];  // the speed of sound takes the same reciprocal
    // GCC copies a whole state in narrower pieces, which stalls the loads that follow.
    Point w;
    Pack internal = u[kEnergy];
    w[0] = u[0];
    for (std::size_t k = 1; k <= D; ++k) {
      w[k] = u[k] * volume;
      internal -= 0.5 * u[k] * w[k];
    }
    w[kEnergy] = (gamma - 1) * internal;

    return w;
  }

  [[nodiscard]] Point to_conserved(const Point& w) const {
    Point u;
    u[0] = w[0];
    u[kEnergy] = w[kEnergy] / (gamma - 1);
    for (std::size_t k = 1; k <= D; ++k) {
      u[k] = w[0] * w[k];
      u[kEnergy] += 0.5 * w[0] * w[k] * w[k];
    }
    return u;
  }

  template <std::size_t Normal = 1>
  [[nodiscard]] Point flux(const Point& u) const {
    const Point w = to_primitive(u);
    return flux_of<Normal>(u, w[Normal], w[kEnergy]);
  }

  template <std::size_t Normal = 1>
  [[nodiscard]] Speeds speeds(const Point& u) const {
    const Point w = to_primitive(u);
    // The pressure of a very cold gas is lost in rounding.
    const Pack c = sqrt(max(gamma * w[kEnergy] * (1.0 / u[0]), Pack(0)));
    return {w[Normal] - c, w[Normal] + c};
  }

  /// The HLLC flux of Toro, Spruce and Speares, with Davis's bounds on the speeds.
  template <std::size_t Normal = 1>
  [[nodiscard, gnu::flatten]] Point face_flux(const Point& left, const Point& right) const {
    const Point w_l = to_primitive(left);
    const Point w_r = to_primitive(right);
    const Pack v_l = w_l[Normal], p_l = w_l[kEnergy];
    const Pack v_r = w_r[Normal], p_r = w_r[kEnergy];
    const Speeds l = speeds<Normal>(left);
    const Speeds r = speeds<Normal>(right);
    const Pack slow = min(l.slowest, r.slowest);
    const Pack fast = max(l.fastest, r.fastest);
    const Pack mass_l = left[0] * (slow - v_l);
    const Pack mass_r = right[0] * (fast - v_r);
    const Pack contact = (p_r - p_l + mass_l * v_l - mass_r * v_r) / (mass_l - mass_r);
    const Pack p_star = p_l + mass_l * (contact - v_l);

    // The face sees the contact's upwind side: its outer state, or the star state behind the outer wave.
    const Mask from_left = contact >= Pack(0);
    const Pack wave = select(from_left, slow, fast);
    const Mask supersonic = (slow >= Pack(0)) | (fast <= Pack(0));
    Point u;
    for (std::size_t c = 0; c <= kEnergy; ++c) u[c] = select(from_left, left[c], right[c]);
    Point f = flux_of<Normal>(u, select(from_left, v_l, v_r), select(from_left, p_l, p_r));
    const Pack scale = 1.0 / (wave - contact);
    for (std::size_t c = 0; c <= kEnergy; ++c) {
      Pack star = contact * (wave * u[c] - f[c]);
      if (c == Normal || c == kEnergy) star += wave * (c == Normal ? p_star : p_star * contact);
      f[c] = select(supersonic, f[c], scale * star);
    }
    return f;
  }

  /// Given the velocity along the flux, and the pressure.
  template <std::size_t Normal>
  static Point flux_of(const Point& u, const Pack& v, const Pack& p) {
    Point f;
    f[0] = u[Normal];
    for (std::size_t k = 1; k <= D; ++k) f[k] = k == Normal ? u[k] * v + p : u[k] * v;
    f[kEnergy] = (u[kEnergy] + p) * v;
    return f;
  }
};

}  // namespace coppice
