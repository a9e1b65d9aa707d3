#include "space/shared/initial_state.hpp"

#include <algorithm>
#include <cmath>

#include "fields/lanes.hpp"
#include "runtime/breakdown.hpp"

namespace coppice {
namespace {

/// Norms square the data.
constexpr double kMaxValue = 1e150;

[[noreturn]] void refuse(const std::string& name, double value, Point place) {
  const char* fault = !std::isfinite(value)         ? " is not finite"
                      : std::abs(value) > kMaxValue ? " exceeds the limit of 1e150"
                                                    : " is not positive";
  throw Breakdown(Breakdown::Cause::bad_data, "the initial " + name + fault, place);
}

}  // namespace

InitialState::InitialState(const Problem& problem, const PointState& scales)
    : problem(problem), units(units_of(problem, scales)) {}

void InitialState::on_packs(int n, PointPacks at, Pack* u) const {
  const auto numbers = [n](const Pack* packs) {
    return packs == nullptr ? Function::Numbers() : Function::Numbers(lanes(packs), lanes(packs + n));
  };
  const EquationTraits& traits = problem.equation->traits();
  for (int c = 0; c < problem.equation->components(); ++c) {
    Pack* values = u + c * n;
    problem.initial[c]({numbers(at.x), numbers(at.y)}, 0, lanes(values));
    const Pack minimum(std::count(traits.positive.begin(), traits.positive.end(), c) > 0 ? 0 : -HUGE_VAL);
    for (int i = 0; i < n; ++i) {
      const Mask bad = ~((abs(values[i]) <= Pack(kMaxValue)) & (values[i] > minimum));
      if (!xsimd::any(bad)) continue;
      const int l = first_lane(bad);
      refuse(traits.primitive[c], lane(values[i], l),
             at.y == nullptr ? Point{lane(at.x[i], l)} : Point{lane(at.x[i], l), lane(at.y[i], l)});
    }
  }
  problem.equation->to_conserved(n, u, u);
}

void InitialState::at(std::span<const double> x, std::span<const double> y, PointState* states) const {
  constexpr int kPacks = 8;
  std::array<Pack, kPacks> places;
  std::array<Pack, kPacks> heights;
  std::array<Pack, kPacks * kMaxComponents> u;
  const int components = problem.equation->components();
  while (!x.empty()) {
    const int count = static_cast<int>(std::min<std::size_t>(x.size(), kPacks * kLanes));
    const int n = (count + kLanes - 1) / kLanes;
    places[n - 1] = Pack(x[count - 1]);
    std::copy_n(x.data(), count, lanes(places.data()));
    if (!y.empty()) {
      heights[n - 1] = Pack(y[count - 1]);
      std::copy_n(y.data(), count, lanes(heights.data()));
    }
    on_packs(n, {places.data(), 0, y.empty() ? nullptr : heights.data()}, u.data());
    for (int k = 0; k < count; ++k, ++states) {
      for (int c = 0; c < components; ++c) (*states)[c] = lanes(&u[c * n])[k];
    }
    x = x.subspan(count);
    if (!y.empty()) y = y.subspan(count);
  }
}

double InitialState::distance(const PointState& a, const PointState& b) const {
  double result = 0;
  for (int c = 0, components = problem.equation->components(); c < components; ++c)
    result = std::max(result, units.weights[c] * std::abs(a[c] - b[c]));
  return result;
}

double InitialState::entering_jump(Side side, double time, const PointState& inner, const PointState& outer,
                                   double fraction) const {
  const Equation& equation = problem.equation->along(axis_of(side));
  const Point place = problem.point_on(side, fraction, problem.resolution());
  const PointInTime at{place, time};
  const double speed =
      std::max(wave_speed(equation, inner.data(), at), wave_speed(equation, outer.data(), at));
  if (equation.traits().jumps != Jumps::carried || speed == 0) return 0;
  const auto [left, right] = is_upper(side) ? std::pair(inner, outer) : std::pair(outer, inner);
  PointState with_boundary{};
  PointState without{};
  face_flux(equation, left.data(), right.data(), at, with_boundary.data());
  face_flux(equation, inner.data(), inner.data(), at, without.data());
  for (int c = 0; c < equation.components(); ++c)
    without[c] = (with_boundary[c] - without[c]) / problem.capacity_at(at.point.x, c);
  return distance(without, {}) / speed;
}

double InitialState::jump_at_interface(double x, const PointState& left, const PointState& right) const {
  const Equation& equation = *problem.equation;
  const PointInTime before{x - problem.resolution(), 0};
  const PointInTime after{x + problem.resolution(), 0};
  const double speed =
      std::max(wave_speed(equation, left.data(), before), wave_speed(equation, right.data(), after));
  PointState jump{};
  PointState of_right{};
  flux(equation, left.data(), before, jump.data());
  flux(equation, right.data(), after, of_right.data());
  for (int c = 0; c < equation.components(); ++c) {
    const bool by_value =
        equation.traits().advective ||
        diffusivity(equation, left.data(), before, c) + diffusivity(equation, right.data(), after, c) > 0;
    jump[c] = by_value    ? left[c] - right[c]
              : speed > 0 ? (jump[c] - of_right[c]) / (speed * problem.capacity_at(before.point.x, c))
                          : 0;
  }
  return distance(jump, {});
}

}  // namespace coppice
