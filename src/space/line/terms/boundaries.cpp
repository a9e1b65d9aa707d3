#include "space/line/terms/boundaries.hpp"

namespace coppice::line {
Boundaries::Inside Boundaries::inside(Side side, const Field& u) const {
  const int n = grid_.points;
  const int slot = grid_.end_slot(side);
  const double* row = grid_.element.derivative.row(grid_.end_node(side));
  const bool value_suffices = !rules_[side]->needs_slope();
  const bool needs_mean = rules_[side]->needs_mean();
  Inside result{.width = grid_.width_of(slot),
                .end_weight = grid_.element.rule.weights[0],
                .normal = outward_normal(side)};
  for (int c = 0; c < grid_.components; ++c) {
    result.value[c] = u.at(slot, c * n + grid_.end_node(side));
    if (value_suffices) continue;
    for (int i = 0; i < n; ++i) result.slope[c] += row[i] * (u.at(slot, c * n + i) - result.value[c]);
    result.slope[c] *= 2 / grid_.width_of(slot);
    if (needs_mean) result.mean[c] = grid_.mean(u, slot, c);
  }
  return result;
}

void Boundaries::gather_states(int node, const Field& u, Traces& traces) const {
  traces.gather(grid_, u, grid_.points);
  for (const Side side : grid_.boundary_sides) {
    // Reading the inner state would take a fiftieth of a run on few elements.
    const PointState outer =
        kind(side) == BoundaryKind::dirichlet ? given(side, node) : outer_state(side, node, inside(side, u));
    for (int c = 0; c < grid_.components; ++c) traces.outer(side).at(grid_.end_face(side), c) = outer[c];
  }
}

double Boundaries::own_weight(Side side, int component) const {
  switch ((*this)[side].kind_of(component)) {
    case BoundaryKind::neumann:
      return 1;
    case BoundaryKind::wall:
      return reflected(component) ? -1 : 1;
    case BoundaryKind::outflow:
      return (*this)[side].has(BoundaryKind::dirichlet) ? 1 : 0;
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
    if ((*this)[side].kind_of(c) == BoundaryKind::outflow && own_weight(side, c) == 0) {
      weights[k] = lane(mass.spread(c, mass.times(k, Pack(1))), slot % kLanes);
    } else if ((*this)[side].kind_of(c) == BoundaryKind::neumann) {
      weights[k] = -outward(side) * grid_.element.rule.weights[0] * grid_.element.derivative(end, i);
    }
    if (i == end) weights[k] += own_weight(side, c);
  }
}

void Boundaries::close_walls(FaceField& flux, int rows) const {
  for (const Side side : grid_.boundary_sides) {
    if (!(*this)[side].has(BoundaryKind::wall)) continue;
    for (int k = 0; k < rows * grid_.components; ++k) {
      if ((*this)[side].kind_of(k / rows) == BoundaryKind::wall && !reflected(k / rows))
        flux.at(grid_.end_face(side), k) = 0;
    }
  }
}

bool Boundaries::holds_value(Side side, int component, bool coupled) const {
  const BoundaryKind own = (*this)[side].kind_of(component);
  return own == BoundaryKind::dirichlet || (own == BoundaryKind::wall && coupled && reflected(component));
}

}  // namespace coppice::line
