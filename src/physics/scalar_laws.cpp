#include "physics/scalar_laws.hpp"

#include <algorithm>
#include <cmath>

namespace coppice {
namespace {

/// Applies a function of numbers to each lane of its arguments.
template <class Function, class... Packs>
Pack by_lane(Function function, const Packs&... arguments) {
  std::array<double, kLanes> values{};
  for (std::size_t lane = 0; lane < values.size(); ++lane) values[lane] = function(arguments.get(lane)...);
  return Pack::load_unaligned(values.data());
}

}  // namespace

State<1> ScalarLaw::flux(const State<1>& u) const { return {by_lane(std::cref(function), u[0])}; }

Speeds ScalarLaw::speeds(const State<1>& u) const {
  // The speeds only size the dissipation and the step, so a difference quotient is accurate enough.
  const auto slope = [this](double value) {
    const double step = value == 0 ? 1e-9 : std::max(1e-6 * std::abs(value), 1e-30);
    const double above = function(value + step);
    const double below = function(value - step);
    if (std::isfinite(above - below)) return (above - below) / (2 * step);
    return (std::isfinite(above) ? above - function(value) : function(value) - below) / step;
  };
  const Pack speed = by_lane(slope, u[0]);
  return {speed, speed};
}

State<1> ScalarLaw::face_flux(const State<1>& left, const State<1>& right) const {
  const auto godunov = [this](double l, double r) {
    // Sampling misses an extremum inside a small jump only by the square of that jump.
    const int intervals = std::abs(r - l) > 1e-3 * (std::abs(l) + std::abs(r)) ? 16 : 1;
    double extreme = function(l);
    for (int k = 1; k <= intervals; ++k) {
      const double f = function(std::lerp(l, r, static_cast<double>(k) / intervals));
      extreme = l < r ? std::min(extreme, f) : std::max(extreme, f);
    }
    return extreme;
  };
  return {by_lane(godunov, left[0], right[0])};
}

}  // namespace coppice
