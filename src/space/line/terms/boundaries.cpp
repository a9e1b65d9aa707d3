#include "space/line/terms/boundaries.hpp"

#include <algorithm>

#include "physics/formulas/state_formulas.hpp"

namespace coppice::line {
namespace {

/// Of the last element's width: over so short a way, a state stays close to itself.
constexpr double kStepOfChainRule = 1e-2;

using Conversion = void (*)(const Equation&, const double*, double*);

/// The slope of converted variables, by a central difference of fourth order. That is exact for the conserved
/// variables of a gas, which are cubic in the primitive ones.
PointState converted_slope(const Equation& equation, Conversion convert, const PointState& state,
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

Boundaries::Inside Boundaries::inside(Side side, const Field& u) const {
  const int n = grid_.points;
  const int slot = grid_.end_slot(side);
  const double* row = grid_.element.derivative.row(grid_.end_node(side));
  const bool value_suffices = kind(side) == BoundaryKind::dirichlet || kind(side) == BoundaryKind::wall;
  const bool needs_mean = kind(side) != BoundaryKind::neumann || !equation_.traits().positive.empty();
  Inside result;
  for (int c = 0; c < grid_.components; ++c) {
    result.value[c] = u.at(slot, c * n + grid_.end_node(side));
    if (value_suffices) continue;
    for (int i = 0; i < n; ++i) result.slope[c] += row[i] * (u.at(slot, c * n + i) - result.value[c]);
    result.slope[c] *= 2 / grid_.width_of(slot);
    if (needs_mean) result.mean[c] = grid_.mean(u, slot, c);
  }
  return result;
}

/// That of an outflow is the mean. The inner trace would leave an incoming wave free to extrapolate itself,
/// which grows.
PointState Boundaries::outer_state(Side side, int node, const Inside& inside) const {
  switch (kind(side)) {
    case BoundaryKind::dirichlet:
      return data.at(side, node);
    case BoundaryKind::neumann:
      return beyond_neumann(side, node, inside);
    case BoundaryKind::wall:
      return mirrored(inside.value);
    case BoundaryKind::mixed:
      return beyond_mixed(side, node, inside);
    default:
      return inside.mean;
  }
}

void Boundaries::set_outer_states(int node, const Field& u, Traces& traces) const {
  for (const Side side : kSides) {
    if (!grid_.has_boundary(side)) continue;
    const PointState outer = kind(side) == BoundaryKind::dirichlet ? data.at(side, node)
                                                                   : outer_state(side, node, inside(side, u));
    for (int c = 0; c < grid_.components; ++c) traces.outer(side).at(grid_.end_face(side), c) = outer[c];
  }
}

/// The jump with which upwinding makes the incoming waves obey u_t = -A g at the end node, for the given
/// gradient g. It vanishes where u_x = g.
PointState Boundaries::beyond_neumann(Side side, int node, const Inside& inside) const {
  const double reach =
      (side == kLeft ? 0.5 : -0.5) * grid_.element.rule.weights[0] * grid_.width_of(grid_.end_slot(side));
  const PointState given = gradient(side, node, inside);
  PointState outer{};
  for (int c = 0; c < grid_.components; ++c)
    outer[c] = inside.value[c] + reach * (inside.slope[c] - given[c]);
  const PointState primitive = primitive_of(equation_, outer);
  const bool physical =
      std::ranges::all_of(equation_.traits().positive, [&](int v) { return primitive[v] > 0; });
  return physical ? outer : inside.mean;
}

/// Each primitive variable comes from the state of its own kind. Beside a given value, which fixes the wave
/// that enters, an outflow can take the inner trace, and so keeps the order.
PointState Boundaries::beyond_mixed(Side side, int node, const Inside& inside) const {
  const Boundary& boundary = data[side];
  PointState state =
      primitive_of(equation_, boundary.has(BoundaryKind::dirichlet) ? inside.value : inside.mean);
  const PointState by_gradient = boundary.has(BoundaryKind::neumann)
                                     ? primitive_of(equation_, beyond_neumann(side, node, inside))
                                     : state;
  for (int v = 0; v < grid_.components; ++v) {
    if (boundary.kinds[v] == BoundaryKind::dirichlet) state[v] = data.at(side, node)[v];
    if (boundary.kinds[v] == BoundaryKind::neumann) state[v] = by_gradient[v];
    if (boundary.kinds[v] == BoundaryKind::wall) state[v] = mirrored(inside.value)[v];
  }
  to_conserved(equation_, state.data(), state.data());
  return state;
}

double Boundaries::own_weight(Side side, int component) const {
  switch (data[side].kind_of(component)) {
    case BoundaryKind::neumann:
      return 1;
    case BoundaryKind::wall:
      return reflected(component) ? -1 : 1;
    case BoundaryKind::outflow:
      return data[side].has(BoundaryKind::dirichlet) ? 1 : 0;
    default:
      return 0;
  }
}

void Boundaries::linearize_outer_state(Side side, std::vector<double>& weights) const {
  const int n = grid_.points;
  const int slot = grid_.end_slot(side);
  const int end = grid_.end_node(side);
  weights.assign(kind(side) == BoundaryKind::dirichlet ? 0 : grid_.entries(), 0);
  const Mass::OfBatch mass = grid_.mass[slot / kLanes];
  for (int k = 0; k < std::ssize(weights); ++k) {
    const int c = k / n;
    const int i = k % n;
    if (data[side].kind_of(c) == BoundaryKind::outflow && own_weight(side, c) == 0) {
      weights[k] = lane(mass.spread(c, mass.times(k, Pack(1))), slot % kLanes);
    } else if (data[side].kind_of(c) == BoundaryKind::neumann) {
      weights[k] =
          (side == kLeft ? 1 : -1) * grid_.element.rule.weights[0] * grid_.element.derivative(end, i);
    }
    if (i == end) weights[k] += own_weight(side, c);
  }
}

PointState Boundaries::mirrored(PointState state) const {
  for (const int c : equation_.traits().reflected) state[c] = -state[c];
  return state;
}

void Boundaries::close_walls(FaceField& flux, int rows) const {
  for (const Side side : kSides) {
    if (!grid_.has_boundary(side) || !data[side].has(BoundaryKind::wall)) continue;
    for (int k = 0; k < rows * grid_.components; ++k) {
      if (data[side].kind_of(k / rows) == BoundaryKind::wall && !reflected(k / rows))
        flux.at(grid_.end_face(side), k) = 0;
    }
  }
}

bool Boundaries::reflected(int component) const {
  return std::ranges::count(equation_.traits().reflected, component) > 0;
}

bool Boundaries::holds_value(Side side, int component, bool coupled) const {
  const BoundaryKind own = data[side].kind_of(component);
  return own == BoundaryKind::dirichlet || (own == BoundaryKind::wall && coupled && reflected(component));
}

PointState Boundaries::value(Side side, int node, const PointState& inner) const {
  if (!data[side].has(BoundaryKind::dirichlet)) return {};
  PointState held = data.imposed(side, data.at(side, node), inner);
  for (const int c : equation_.traits().reflected) {
    if (data[side].kind_of(c) == BoundaryKind::wall) held[c] = 0;
  }
  return held;
}

PointState Boundaries::response(Side side, int node, const PointState& inner) const {
  State<kMaxComponents> state;
  State<kMaxComponents> values;
  for (int c = 0; c < grid_.components; ++c) state[c] = Pack(inner[c]);
  const Pack x(side == kLeft ? grid_.left : grid_.right);
  data[side].response->evaluate(equation_, 1, state.data(), {&x, data.time(node)}, values.data());
  PointState result{};
  for (int v = 0; v < grid_.components; ++v) result[v] = lane(values[v], 0);
  return result;
}

/// A variable whose value is given keeps its own slope.
PointState Boundaries::gradient(Side side, int node, const Inside& inside) const {
  const Boundary& boundary = data[side];
  if (!boundary.has(BoundaryKind::neumann) && kind(side) != BoundaryKind::mixed) return {};
  const double step = converts_ ? kStepOfChainRule * grid_.width_of(grid_.end_slot(side)) : 0;
  const PointState own = converts_ && kind(side) == BoundaryKind::mixed
                             ? converted_slope(equation_, to_primitive, inside.value, inside.slope, step)
                             : inside.slope;
  PointState slope = boundary.response ? response(side, node, inside.value) : PointState{};
  for (int v = 0; v < grid_.components; ++v) {
    if (boundary.kind_of(v) == BoundaryKind::neumann) slope[v] += data.at(side, node)[v];
    if (boundary.kind_of(v) == BoundaryKind::dirichlet) slope[v] = own[v];
  }
  return converts_
             ? converted_slope(equation_, to_conserved, primitive_of(equation_, inside.value), slope, step)
             : slope;
}

}  // namespace coppice::line
