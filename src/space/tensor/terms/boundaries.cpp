#include "space/tensor/terms/boundaries.hpp"

#include <algorithm>

#include "physics/formulas/state_formulas.hpp"

namespace coppice::tensor {

/// On a curved element, the slopes along the face also contribute to the normal slope.
template <int Dim>
BoundaryRule::Inside Boundaries<Dim>::inside(const BoundaryRule& rule, const Field& u, int point) const {
  const auto [slot, side, boundary] = data.face(point);
  const std::vector<double>& weights = grid_.element.rule.weights;
  const int node = grid_.node_on(side, point % grid_.face_points);
  const double* values = lanes(u[slot / kLanes] + node) + slot % kLanes;
  BoundaryRule::Inside result{
      .width = grid_.curved ? 2 / length(grid_.gradient_of(axis_of(side), slot, node))
                            : lane(grid_.metric(slot / kLanes).widths[axis_of(side)], slot % kLanes),
      .end_weight = weights[0],
      .normal = data.normal(point)};
  for (int c = 0; c < grid_.components; ++c)
    result.mean[c] = result.value[c] = values[c * grid_.points * kLanes];

  for (int axis = 0; rule.needs_slope() && axis < Dim; ++axis) {
    if (!grid_.curved && axis != axis_of(side)) continue;
    const double factor = rule.slope_sign * dot(result.normal, grid_.gradient_of(axis, slot, node));
    const int index = grid_.index_along(axis, node);
    const double* row = grid_.element.derivative.row(index);
    for (int c = 0; c < grid_.components; ++c) {
      double slope = 0, mean = 0;
      for (int k = 0; k < grid_.n; ++k) {
        const double excess =
            values[(c * grid_.points + (k - index) * grid_.stride(axis)) * kLanes] - result.value[c];
        slope += row[k] * excess, mean += weights[k] * excess;
      }
      result.slope[c] += factor * slope;
      if (axis == axis_of(side)) result.mean[c] += mean / 2;
    }
  }
  return result;
}

template <int Dim>
void Boundaries<Dim>::set_outer_states(int node, const Field& u, const Slots& faces, Pack* outer) const {
  for_each_point(faces, [&](int l, int k, int point) {
    const auto& [rule, given] = data.at(node, point);
    const PointState state = rule->boundary.kind == BoundaryKind::dirichlet
                                 ? given
                                 : rule->outer_state(given, data.where(point, node), inside(*rule, u, point));
    for (int c = 0; c < grid_.components; ++c) lane(outer[c * grid_.face_points + k], l) = state[c];
  });
}

template <int Dim>
void Boundaries<Dim>::close_walls(int node, const Slots& faces, Pack* flux) const {
  for_each_point(faces, [&](int l, int k, int point) {
    const Boundary& boundary = data.at(node, point).rule->boundary;
    if (!boundary.has(BoundaryKind::wall)) return;
    PointState passing{};
    for (int c = 0; c < grid_.components; ++c) passing[c] = lane(flux[c * grid_.face_points + k], l);
    passing = reflected_part(equation_, passing, data.normal(point));
    for (int c = 0; c < grid_.components; ++c) {
      if (boundary.kind_of(c) == BoundaryKind::wall) lane(flux[c * grid_.face_points + k], l) = passing[c];
    }
  });
}

/// A viscous gas does not slip, so a wall holds every part of its momentum. A diffusivity that all components
/// share cannot treat the momentum separately, so with it a wall holds no component.
template <int Dim>
bool Boundaries<Dim>::sticks(const BoundaryRule& rule, int point, int component) const {
  const EquationTraits& traits = equation_.traits();
  return rule.boundary.kind_of(component) == BoundaryKind::wall && traits.has_diffusion_matrix &&
         is_reflected(equation_, component, traits.diffuses_apart ? data.normal(point) : Vector{1, 1, 1});
}

template <int Dim>
bool Boundaries<Dim>::holds_value(const BoundaryRule& rule, int point, int component) const {
  return rule.boundary.kind_of(component) == BoundaryKind::dirichlet ? open_[point / grid_.face_points] == 0
                                                                     : sticks(rule, point, component);
}

/// An inviscid equation takes no data on a face at whose corners all its waves leave. Holding a value there
/// would only build a numerical boundary layer.
template <int Dim>
void Boundaries<Dim>::begin_step(const Field& u) {
  open_.assign(grid_.boundary_faces.size(), static_cast<char>(!is_viscous(equation_)));
  for (int point = 0; !is_viscous(equation_) && point < data.size(); ++point) {
    const int k = point % grid_.face_points;
    char& open = open_[point / grid_.face_points];
    if (open == 0 || k % grid_.n % grid_.degree != 0 || k / grid_.n % grid_.degree != 0) continue;
    const BoundaryRule& rule = *data.at(0, point).rule;
    open = static_cast<char>(rule.boundary.takes_data() &&
                             all_waves_leave(equation_, inside(rule, u, point).value.data(),
                                             data.where(point, 0), data.normal(point)));
  }
  holds_.assign(open_.size() * grid_.components, {});
  for (int point = 0; point < data.size(); ++point) add_holds(u, point);
}

/// Where a face has several parts of the boundary, the stiffest counts.
template <int Dim>
void Boundaries<Dim>::add_holds(const Field& u, int point) {
  const EquationTraits& traits = equation_.traits();
  const int size = grid_.components;
  Hold* holds = &holds_[point / grid_.face_points * size];
  for (const int node : {0, data.times() - 1}) {
    const auto& [rule, given] = data.at(node, point);
    for (int c = 0; c < size; ++c) holds[c].held = holds[c].held || holds_value(*rule, point, c);
    const bool wets =
        traits.diffuses_apart && !traits.linear_diffusion && rule->boundary.has(BoundaryKind::dirichlet);
    if (!wets && !rule->boundary.response) continue;

    const PointState inner = inside(*rule, u, point).value;
    const PointInTime at = data.where(point, node);
    const PointState outer = wets ? rule->value(given, inner, data.normal(point)) : inner;
    for (int c = 0; wets && c < size; ++c)
      holds[c].diffusivity = std::max(holds[c].diffusivity, diffusivity(equation_, outer.data(), at, c));
    if (!rule->boundary.response) continue;
    std::array<Pack, kMaxComponents * kMaxComponents> slopes;
    rule->boundary.response->jacobian(equation_, 1, in_all_lanes(equation_, inner.data()).data(),
                                      UniformPoint(at).packs(), slopes.data());
    for (int c = 0; c < size; ++c)
      holds[c].leak = std::max(holds[c].leak, -rule->slope_sign * lane(slopes[c * (size + 1)], 0));
  }
}

template <int Dim>
void Boundaries<Dim>::set_diffusive_values(int node, const Field& u, const Slots& faces, int stride,
                                           Pack* jump, Pack* slope, Pack* state, Pack* is_held) const {
  const bool may_vanish = equation_.traits().diffuses_apart && !equation_.traits().linear_diffusion;
  for_each_point(faces, [&](int l, int k, int point) {
    const auto& [rule, given] = data.at(node, point);
    const BoundaryRule::Inside own = inside(*rule, u, point);
    const PointState value = rule->value(given, own.value, own.normal);
    const PointState gradient =
        rule->gradient_is_data() ? given : rule->gradient(given, data.where(point, node), own);
    const double sign = rule->slope_sign * outward(data.face(point).side);
    for (int c = 0; c < grid_.components; ++c, k += stride) {
      const bool held = holds_value(*rule, point, c);
      lane(jump[k], l) = held ? 2 * (own.value[c] - value[c]) : 0;
      if (is_held != nullptr) lane(is_held[k], l) = held ? 1 : 0;
      if (!held) lane(slope[k], l) = sign * gradient[c];
      if (held && may_vanish) lane(state[k], l) = (own.value[c] + value[c]) / 2;
    }
  });
}

template <int Dim>
void Boundaries<Dim>::insulate_walls(int node, const Slots& faces, int stride, Pack* flux) const {
  for_each_point(faces, [&](int l, int k, int point) {
    const BoundaryRule& rule = *data.at(node, point).rule;
    for (int c = 0; c < grid_.components; ++c) {
      if (rule.boundary.kind_of(c) == BoundaryKind::wall && !sticks(rule, point, c))
        lane(flux[c * stride + k], l) = 0;
    }
  });
}

template class Boundaries<2>;
template class Boundaries<3>;

}  // namespace coppice::tensor
