#include "space/plane/terms/boundaries.hpp"

#include <algorithm>

#include "physics/formulas/state_formulas.hpp"

namespace coppice::plane {

void Boundaries::set_times(std::span<const double> times) {
  times_.assign(times.begin(), times.end());
  points_.resize(times.size());
  grid_.ranks().together([&] {
    for (std::size_t node = 0; node < times.size(); ++node) data.evaluate(times[node], points_[node]);
  });
}

std::pair<double, double> Boundaries::lane_max() const {
  std::array<double, 2> result{};
  for (int node = 0; node < times(); ++node) {
    const auto [value, speed] = data.lane_max(points_[node], time(node));
    result = {std::max(result[0], value), std::max(result[1], speed)};
  }
  grid_.ranks().max(result);
  return {result[0], result[1]};
}

BoundaryRule::Inside Boundaries::inside(const BoundaryRule& rule, const Field& u, int edge, int i) const {
  const auto [slot, side] = grid_.edges[edge];
  const int axis = axis_of(side);
  const std::vector<double>& weights = grid_.element.rule.weights;
  const double* row = grid_.element.derivative.row(is_upper(side) ? grid_.degree : 0);
  const double* values = lanes(u[slot / kLanes]) + slot % kLanes;
  BoundaryRule::Inside result{.width = grid_.widths[axis], .end_weight = weights[0]};
  for (int c = 0; c < grid_.components; ++c, values += grid_.points * kLanes) {
    result.value[c] = values[grid_.node_on(side, i) * kLanes];
    if (!rule.needs_slope()) continue;
    for (int k = 0; k < grid_.n; ++k) {
      const double excess =
          values[(i * grid_.step(1 - axis) + k * grid_.step(axis)) * kLanes] - result.value[c];
      result.slope[c] += row[k] * excess;
      result.mean[c] += weights[k] * excess;
    }
    result.slope[c] *= grid_.metric(axis);
    result.mean[c] = result.value[c] + result.mean[c] / 2;
  }
  return result;
}

void Boundaries::set_outer_states(int node, const Field& u, int batch, Side side, int stride,
                                  Pack* outer) const {
  for_each_lane(batch, side, [&](int l, int edge) {
    for (int i = 0, point = edge * grid_.n; i < grid_.n; ++i, ++point) {
      const auto& [rule, given] = at(node, point);
      const PointState state =
          rule->boundary.kind == BoundaryKind::dirichlet
              ? given
              : rule->outer_state(given, data.site(point, time(node)), inside(*rule, u, edge, i));
      for (int c = 0; c < grid_.components; ++c) lane(outer[c * stride + i], l) = state[c];
    }
  });
}

void Boundaries::close_walls(int node, int batch, Side side, int stride, Pack* flux) const {
  for_each_lane(batch, side, [&](int l, int edge) {
    for (int i = 0; i < grid_.n; ++i) {
      const BoundaryRule& rule = *at(node, edge * grid_.n + i).rule;
      for (int c = 0; c < grid_.components; ++c) {
        if (rule.boundary.kind_of(c) == BoundaryKind::wall && !rule.reflected(c))
          lane(flux[c * stride + i], l) = 0;
      }
    }
  });
}

/// A viscous gas does not slip. A diffusivity that all components share cannot tell them apart, and holds
/// none.
bool Boundaries::sticks(const BoundaryRule& rule, int component) const {
  const EquationTraits& traits = equation_.traits();
  if (rule.boundary.kind_of(component) != BoundaryKind::wall || !traits.has_diffusion_matrix) return false;
  const auto along = [&](int axis) {
    return std::ranges::count(equation_.along(axis).traits().reflected, component) > 0;
  };
  return traits.diffuses_apart ? rule.reflected(component) : along(0) || along(1);
}

bool Boundaries::holds_value(const BoundaryRule& rule, int edge, int component) const {
  return (rule.boundary.kind_of(component) == BoundaryKind::dirichlet && open_[edge] == 0) ||
         sticks(rule, component);
}

bool Boundaries::all_waves_leave(const Field& u, int edge) const {
  const auto [slot, side] = grid_.edges[edge];
  for (const int i : {0, grid_.degree}) {
    State<kMaxComponents> state;
    for (int c = 0; c < grid_.components; ++c)
      state[c] = Pack(u.at(slot, c * grid_.points + grid_.node_on(side, i)));
    const PointInTime site = data.site(edge * grid_.n + i, time(0));
    const Pack x(site.point.x), y(site.point.y);
    Speeds speeds;
    equation_.along(axis_of(side))
        .speeds(1, state.data(), {&x, site.t, &y}, &speeds.slowest, &speeds.fastest);
    if (!(outward(side) * lane(is_upper(side) ? speeds.slowest : speeds.fastest, 0) > 0)) return false;
  }
  return true;
}

/// An inviscid equation takes no data where all its waves leave. Holding a value there would only build a
/// numerical boundary layer.
void Boundaries::begin_step(const Field& u) {
  open_.assign(data.edges(), 0);
  holds_.assign(open_.size() * grid_.components, {});
  for (int edge = 0; edge < data.edges(); ++edge) {
    if (!is_viscous(equation_) && at(0, edge * grid_.n).rule->boundary.takes_data())
      open_[edge] = static_cast<char>(all_waves_leave(u, edge));
    for (int i = 0; i < grid_.n; ++i) add_holds(u, edge, i);
  }
}

/// Where an edge has several parts, the stiffest counts.
void Boundaries::add_holds(const Field& u, int edge, int i) {
  const int point = edge * grid_.n + i;
  const int size = grid_.components;
  Hold* holds = &holds_[edge * size];
  for (const int node : {0, times() - 1}) {
    const auto& [rule, given] = at(node, point);
    for (int c = 0; c < size; ++c) holds[c].held = holds[c].held || holds_value(*rule, edge, c);
    const EquationTraits& traits = equation_.traits();
    const bool wets =
        traits.diffuses_apart && !traits.linear_diffusion && rule->boundary.has(BoundaryKind::dirichlet);
    if (!wets && !rule->boundary.response) continue;

    const PointState inner = inside(*rule, u, edge, i).value;
    const PointInTime site = data.site(point, time(node));
    for (int c = 0; wets && c < size; ++c)
      holds[c].diffusivity =
          std::max(holds[c].diffusivity, diffusivity(equation_, rule->value(given, inner).data(), site, c));
    if (!rule->boundary.response) continue;
    State<kMaxComponents> state;
    std::array<Pack, kMaxComponents * kMaxComponents> slopes;
    for (int c = 0; c < size; ++c) state[c] = Pack(inner[c]);
    const Pack x(site.point.x), y(site.point.y);
    rule->boundary.response->jacobian(equation_, 1, state.data(), {&x, site.t, &y}, slopes.data());
    for (int c = 0; c < size; ++c)
      holds[c].leak =
          std::max(holds[c].leak, -outward(grid_.edges[edge].side) * lane(slopes[c * (size + 1)], 0));
  }
}

void Boundaries::set_diffusive_values(int node, const Field& u, int batch, Side side, int stride, Pack* jump,
                                      Pack* slope, Pack* state) const {
  const bool may_vanish = equation_.traits().diffuses_apart && !equation_.traits().linear_diffusion;
  for_each_lane(batch, side, [&](int l, int edge) {
    for (int i = 0, point = edge * grid_.n; i < grid_.n; ++i, ++point) {
      const auto& [rule, given] = at(node, point);
      const BoundaryRule::Inside own = inside(*rule, u, edge, i);
      const PointState value = rule->value(given, own.value);
      const PointState gradient =
          rule->gradient_is_data() ? given : rule->gradient(given, data.site(point, time(node)), own);
      for (int c = 0, k = i; c < grid_.components; ++c, k += stride) {
        const bool held = holds_value(*rule, edge, c);
        lane(jump[k], l) = held ? 2 * (own.value[c] - value[c]) : 0;
        if (!held) lane(slope[k], l) = gradient[c];
        if (held && may_vanish) lane(state[k], l) = (own.value[c] + value[c]) / 2;
      }
    }
  });
}

void Boundaries::insulate_walls(int node, int batch, Side side, int stride, Pack* flux) const {
  for_each_lane(batch, side, [&](int l, int edge) {
    for (int i = 0; i < grid_.n; ++i) {
      const BoundaryRule& rule = *at(node, edge * grid_.n + i).rule;
      for (int c = 0; c < grid_.components; ++c) {
        if (rule.boundary.kind_of(c) == BoundaryKind::wall && !sticks(rule, c))
          lane(flux[c * stride + i], l) = 0;
      }
    }
  });
}

}  // namespace coppice::plane
