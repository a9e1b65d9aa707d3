#include "space/shared/boundary_rule.hpp"

#include <algorithm>

#include "fields/lanes.hpp"
#include "physics/formulas/state_formulas.hpp"
#include "physics/normal_flux.hpp"

namespace coppice {
namespace {

/// The step of the difference quotient in converted_slope(), as a fraction of the element's width. A state
/// changes little over so short a distance.
constexpr double kStepOfChainRule = 1e-2;

using PointConversion = void (*)(const Equation&, const double*, double*);

/// The slope of converted variables, by a central difference of fourth order. That is exact for the conserved
/// variables of a gas, which are cubic in the primitive ones.
PointState converted_slope(const Equation& equation, PointConversion convert, const PointState& state,
                           const PointState& slope, double step) {
  PointState result{};
  for (const auto& [offset, weight] : {std::pair{-2, 1}, {-1, -8}, {1, 8}, {2, -1}}) {
    PointState shifted{};
    for (int c = 0; c < equation.components(); ++c) shifted[c] = state[c] + offset * step * slope[c];
    convert(equation, shifted.data(), shifted.data());
    for (int c = 0; c < equation.components(); ++c) result[c] += weight * shifted[c] / (12 * step);
  }
  return result;
}

PointState primitive_of(const Equation& equation, PointState state) {
  to_primitive(equation, state.data(), state.data());
  return state;
}

}  // namespace

/// The outer state of an outflow is the mean of the inner values. With the inner trace, an incoming wave
/// would extrapolate itself, which is unstable.
PointState BoundaryRule::outer_state(const PointState& data, PointInTime at, const Inside& inside) const {
  switch (boundary.kind) {
    case BoundaryKind::dirichlet:
      return data;
    case BoundaryKind::neumann:
      return beyond_neumann(data, at, inside);
    case BoundaryKind::wall:
      return mirrored(inside.value, inside.normal);
    case BoundaryKind::mixed:
      return beyond_mixed(data, at, inside);
    default:
      return inside.mean;
  }
}

/// The outer state differs from the inner one by the jump with which upwinding makes the incoming waves obey
/// u_t = -A g at the end node, for the given gradient g. The jump vanishes where u_x = g.
PointState BoundaryRule::beyond_neumann(const PointState& data, PointInTime at, const Inside& inside) const {
  const double reach = -0.5 * slope_sign * inside.end_weight * inside.width;
  const PointState given = gradient(data, at, inside);
  PointState outer{};
  for (int c = 0; c < equation_.components(); ++c)
    outer[c] = inside.value[c] + reach * (inside.slope[c] - given[c]);
  const PointState primitive = primitive_of(equation_, outer);
  const auto is_positive = [&](int v) { return primitive[v] > 0; };
  return std::ranges::all_of(equation_.traits().positive, is_positive) ? outer : inside.mean;
}

/// Each primitive variable is taken from the outer state of its own kind of condition. If some variable has a
/// given value, that fixes the incoming wave. The outflow variables can then take the inner trace, which
/// keeps the order of accuracy.
PointState BoundaryRule::beyond_mixed(const PointState& data, PointInTime at, const Inside& inside) const {
  PointState state =
      primitive_of(equation_, boundary.has(BoundaryKind::dirichlet) ? inside.value : inside.mean);
  const PointState by_gradient =
      boundary.has(BoundaryKind::neumann) ? primitive_of(equation_, beyond_neumann(data, at, inside)) : state;
  for (int v = 0; v < equation_.components(); ++v) {
    if (boundary.kinds[v] == BoundaryKind::dirichlet) state[v] = data[v];
    if (boundary.kinds[v] == BoundaryKind::neumann) state[v] = by_gradient[v];
    if (boundary.kinds[v] == BoundaryKind::wall) state[v] = mirrored(inside.value, inside.normal)[v];
  }
  to_conserved(equation_, state.data(), state.data());
  return state;
}

PointState BoundaryRule::mirrored(PointState state, const Vector& normal) const {
  const PointState reflected = reflected_part(equation_, state, normal);
  for (int c = 0; c < equation_.components(); ++c) state[c] -= 2 * reflected[c];
  return state;
}

PointState BoundaryRule::value(const PointState& data, const PointState& inner, const Vector& normal) const {
  if (!boundary.has(BoundaryKind::dirichlet)) return {};
  PointState held = imposed(data, inner);
  for (int c = 0; boundary.kind == BoundaryKind::mixed && c < equation_.components(); ++c) {
    if (boundary.kinds[c] == BoundaryKind::wall && is_reflected(equation_, c, normal)) held[c] = 0;
  }
  return held;
}

PointState BoundaryRule::response(PointInTime at, const PointState& inner) const {
  State<kMaxComponents> values;
  boundary.response->evaluate(equation_, 1, in_all_lanes(equation_, inner.data()).data(),
                              UniformPoint(at).packs(), values.data());
  PointState result{};
  for (int v = 0; v < equation_.components(); ++v) result[v] = lane(values[v], 0);
  return result;
}

/// A variable whose value is given keeps its own slope.
PointState BoundaryRule::gradient(const PointState& data, PointInTime at, const Inside& inside) const {
  if (!boundary.has(BoundaryKind::neumann) && boundary.kind != BoundaryKind::mixed) return {};
  const double step = converts_ ? kStepOfChainRule * inside.width : 0;
  const PointState own = converts_ && boundary.kind == BoundaryKind::mixed
                             ? converted_slope(equation_, to_primitive, inside.value, inside.slope, step)
                             : inside.slope;
  PointState slope = boundary.response ? response(at, inside.value) : PointState{};
  for (int v = 0; v < equation_.components(); ++v) {
    if (boundary.kind_of(v) == BoundaryKind::neumann) slope[v] += data[v];
    if (boundary.kind_of(v) == BoundaryKind::dirichlet) slope[v] = own[v];
  }
  if (!converts_) return slope;
  return converted_slope(equation_, to_conserved, primitive_of(equation_, inside.value), slope, step);
}

PointState BoundaryRule::imposed(const PointState& data, const PointState& other) const {
  if (boundary.kind == BoundaryKind::dirichlet) return data;
  PointState state = primitive_of(equation_, other);
  for (int v = 0; v < equation_.components(); ++v) {
    if (boundary.kind_of(v) == BoundaryKind::dirichlet) state[v] = data[v];
  }
  to_conserved(equation_, state.data(), state.data());
  return state;
}

}  // namespace coppice
