#include "space/line/data/initial_state.hpp"

#include <algorithm>
#include <cmath>

#include "fields/lanes.hpp"
#include "runtime/breakdown.hpp"

namespace coppice::line {
namespace {

/// Norms square the data.
constexpr double kGreatestValue = 1e150;

[[noreturn]] void refuse(const std::string& name, double value, double x) {
  const char* fault = !std::isfinite(value)              ? " is not finite"
                      : std::abs(value) > kGreatestValue ? " exceeds the limit of 1e150"
                                                         : " is not positive";
  throw Breakdown(Breakdown::Cause::bad_data, "the initial " + name + fault, {x});
}

}  // namespace

InitialState::InitialState(const Problem& problem, const PointState& scales)
    : problem(problem), units(units_of(problem, scales)) {}

void InitialState::on_packs(int n, const Pack* x, Pack* u) const {
  const EquationTraits& traits = problem.equation->traits();
  for (int c = 0; c < problem.equation->components(); ++c) {
    Pack* values = u + c * n;
    problem.initial[c]({lanes(x), lanes(x + n)}, 0, lanes(values));
    const Pack least(std::count(traits.positive.begin(), traits.positive.end(), c) > 0 ? 0 : -HUGE_VAL);
    for (int i = 0; i < n; ++i) {
      const Mask bad = ~((abs(values[i]) <= Pack(kGreatestValue)) & (values[i] > least));
      if (xsimd::any(bad))
        refuse(traits.primitive[c], lane(values[i], first_lane(bad)), lane(x[i], first_lane(bad)));
    }
  }
  problem.equation->to_conserved(n, u, u);
}

void InitialState::at(std::span<const double> x, PointState* states) const {
  constexpr int kPacks = 8;
  std::array<Pack, kPacks> places;
  std::array<Pack, kPacks * kMaxComponents> u;
  const int components = problem.equation->components();
  while (!x.empty()) {
    const int count = static_cast<int>(std::min<std::size_t>(x.size(), kPacks * kLanes));
    const int n = (count + kLanes - 1) / kLanes;
    places[n - 1] = Pack(x[count - 1]);
    std::copy_n(x.data(), count, lanes(places.data()));
    on_packs(n, places.data(), u.data());
    for (int k = 0; k < count; ++k, ++states) {
      for (int c = 0; c < components; ++c) (*states)[c] = lanes(&u[c * n])[k];
    }
    x = x.subspan(count);
  }
}

double InitialState::distance(const PointState& a, const PointState& b) const {
  double result = 0;
  for (int c = 0, components = problem.equation->components(); c < components; ++c)
    result = std::max(result, units.weights[c] * std::abs(a[c] - b[c]));
  return result;
}

double InitialState::entering_jump(Side side, double time, const PointState& inner,
                                   const PointState& outer) const {
  const Equation& equation = *problem.equation;
  const Site at{side == kLeft ? problem.left + problem.resolution() : problem.right - problem.resolution(),
                time};
  const double speed =
      std::max(wave_speed(equation, inner.data(), at), wave_speed(equation, outer.data(), at));
  if (equation.traits().jumps != Jumps::carried || speed == 0) return 0;
  const auto [left, right] = side == kLeft ? std::pair(outer, inner) : std::pair(inner, outer);
  PointState with_boundary{};
  PointState without{};
  face_flux(equation, left.data(), right.data(), at, with_boundary.data());
  face_flux(equation, inner.data(), inner.data(), at, without.data());
  for (int c = 0; c < equation.components(); ++c)
    without[c] = (with_boundary[c] - without[c]) / problem.capacity_at(at.x, c);
  return distance(without, {}) / speed;
}

double InitialState::jump_at_joint(double x, const PointState& left, const PointState& right) const {
  const Equation& equation = *problem.equation;
  const Site before{x - problem.resolution(), 0};
  const Site after{x + problem.resolution(), 0};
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
              : speed > 0 ? (jump[c] - of_right[c]) / (speed * problem.capacity_at(before.x, c))
                          : 0;
  }
  return distance(jump, {});
}

}  // namespace coppice::line
