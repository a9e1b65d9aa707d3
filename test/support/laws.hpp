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

}  // namespace coppice::test
