#include "space/shared/initial_state.hpp"

#include <algorithm>
#include <cmath>

#include "fields/lanes.hpp"
#include "runtime/breakdown.hpp"

namespace coppice {
namespace {

/// Norms square the data, so much larger values would overflow.
constexpr double kMaxValue = 1e150;

[[noreturn]] void refuse(const std::string& name, double value, Point location) {
  const char* fault = !std::isfinite(value)         ? " is not finite"
                      : std::abs(value) > kMaxValue ? " exceeds the limit of 1e150"
                                                    : " is not positive";
  throw Breakdown(Breakdown::Cause::bad_data, "the initial " + name + fault, location);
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
    problem.initial[c]({numbers(at.x), numbers(at.y), numbers(at.z), numbers(at.region)}, 0, lanes(values));
    const Pack minimum(std::count(traits.positive.begin(), traits.positive.end(), c) > 0 ? 0 : -HUGE_VAL);
    for (int i = 0; i < n; ++i) {
      const Mask bad = ~((abs(values[i]) <= Pack(kMaxValue)) & (values[i] > minimum));
      if (!xsimd::any(bad)) continue;
      Point point = problem.domain.low;
      for (int axis = 0; axis < point.dimension; ++axis) point[axis] = lane(at[axis][i], first_lane(bad));
      refuse(traits.primitive[c], lane(values[i], first_lane(bad)), point);
    }
  }
  problem.equation->to_conserved(n, u, u);
}

void InitialState::at(Function::Coordinates points, PointState* states) const {
  constexpr int kPacks = 8;  // in one call of the formulas
  std::array<std::array<Pack, kPacks>, kMaxDimension + 1> coordinates;
  std::array<Pack, kPacks * kMaxComponents> u;
  const int components = problem.equation->components();
  while (!points[0].empty()) {
    const int count = static_cast<int>(std::min<std::size_t>(points[0].size(), kPacks * kLanes));
    const int n = (count + kLanes - 1) / kLanes;
    PointPacks packs;
    for (int axis = 0; axis <= kMaxDimension; ++axis) {
      if (points[axis].empty()) continue;
      coordinates[axis][n - 1] = Pack(points[axis][count - 1]);
      std::copy_n(points[axis].data(), count, lanes(coordinates[axis].data()));
      packs[axis] = coordinates[axis].data();
      points[axis] = points[axis].subspan(count);
    }
    on_packs(n, packs, u.data());
    for (int k = 0; k < count; ++k, ++states) {
      for (int c = 0; c < components; ++c) (*states)[c] = lanes(&u[c * n])[k];
    }
  }
}

double InitialState::distance(const PointState& a, const PointState& b) const {
  double result = 0;
  for (int c = 0, components = problem.equation->components(); c < components; ++c)
    result = std::max(result, units.weights[c] * std::abs(a[c] - b[c]));
  return result;
}

double InitialState::entering_jump(const PointInTime& at, const Vector& normal, const PointState& inner,
                                   const PointState& outer) const {
  const Equation& equation = *problem.equation;
  const double speed = std::max(wave_speed(equation, inner.data(), at, normal),
                                wave_speed(equation, outer.data(), at, normal));
  if (equation.traits().jumps != Jumps::carried || speed == 0) return 0;

  PointState with_boundary{};
  PointState without{};
  face_flux(equation, inner.data(), outer.data(), at, with_boundary.data(), normal);
  face_flux(equation, inner.data(), inner.data(), at, without.data(), normal);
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
