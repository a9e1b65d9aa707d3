#pragma once

// Laws as users would write them, without a Jacobian or a Riemann solver.

#include <array>

#include "coppice/equation.hpp"

namespace coppice::test {

/// Each of N components is carried by the next: f_c = u_c u_{c+1} / 2. If all are alike, each solves Burgers'
/// equation.
template <std::size_t N>
struct Ring {
  static constexpr auto conserved = [] {
    constexpr std::array kNames{"u", "b", "c", "d", "e", "f", "g", "h"};
    std::array<const char*, N> names{};
    for (std::size_t c = 0; c < N; ++c) names[c] = kNames[c];
    return names;
  }();

  double viscosity = 0;

  static State<N> flux(const State<N>& u) {
    State<N> f;
    for (std::size_t c = 0; c < N; ++c) f[c] = 0.5 * u[c] * u[(c + 1) % N];
    return f;
  }
  static Speeds speeds(const State<N>& u) {
    Pack bound(0);
    for (const Pack& value : u) bound = max(bound, abs(value));
    return {-bound, bound};
  }
};

/// Linear sound waves in a plane, as a law along any normal.
struct AcousticsByNormals {
  static constexpr std::array conserved{"p", "u", "v"};
  static constexpr std::array wall_vectors{"u", "v"};
  static constexpr std::size_t dimension = 2;

  static State<3> normal_flux(const State<2>& n, const State<3>& u) {
    return {n[0] * u[1] + n[1] * u[2], n[0] * u[0], n[1] * u[0]};
  }
  static Speeds normal_speeds(const State<2>& /*n*/, const State<3>& /*u*/) { return {Pack(-1), Pack(1)}; }
};

/// Linear sound waves in a plane, as a law along each axis.
struct AcousticsByAxes {
  static constexpr std::array conserved{"p", "u", "v"};
  static constexpr std::array reflected{"u"};
  static constexpr std::array reflected_y{"v"};

  static State<3> flux(const State<3>& u) { return {u[1], u[0], Pack(0)}; }
  static State<3> flux_y(const State<3>& u) { return {u[2], Pack(0), u[0]}; }
  static Speeds speeds(const State<3>& /*u*/) { return {Pack(-1), Pack(1)}; }
  static Speeds speeds_y(const State<3>& u) { return speeds(u); }
};

}  // namespace coppice::test
