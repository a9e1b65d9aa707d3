#include "space/line/terms/boundaries.hpp"

#include <algorithm>
#include <cmath>

#include "runtime/breakdown.hpp"

namespace coppice::line {
namespace {

/// The derivative at one end of an element, from the polynomial through that element's Lobatto nodes.
double one_sided_derivative(const Function& function, const LineGrid& grid, Side side, double time) {
  const ReferenceElement& fine = reference_element(std::min(grid.degree + 4, 20));
  const double* row = fine.derivative.row(side == kLeft ? 0 : fine.rule.size() - 1);
  std::array<double, kMaxDegree> x{};
  std::array<double, kMaxDegree> values{};
  for (int i = 0; i < fine.rule.size(); ++i) x[i] = grid.x(grid.end_slot(side), fine.rule.nodes[i]);
  function(std::span(x).first(fine.rule.size()), time, values.data());
  double sum = 0;
  for (int i = 0; i < fine.rule.size(); ++i) sum += row[i] * values[i];
  return 2 / grid.width_of(grid.end_slot(side)) * sum;
}

}  // namespace

void Boundaries::evaluate(Side side, int variable, std::span<const double> times, double* values) const {
  const double x = side == kLeft ? problem_.left : problem_.right;
  const bool dirichlet = kind(side) == BoundaryKind::dirichlet;
  const StateFunction& own = boundary(side).data;
  if (!own.empty() && own[variable]) {
    own[variable](x, times, values);
  } else if (problem_.exact.empty()) {
    const Function& initial = problem_.initial[variable];
    std::fill_n(values, times.size(),
                dirichlet ? initial(x, 0) : one_sided_derivative(initial, grid_, side, 0));
  } else if (dirichlet) {
    problem_.exact[variable](x, times, values);
  } else {
    for (const double time : times)
      *values++ = one_sided_derivative(problem_.exact[variable], grid_, side, time);
  }
}

void Boundaries::data_at(Side side, std::span<const double> times, std::vector<PointState>& data) const {
  const bool dirichlet = kind(side) == BoundaryKind::dirichlet;
  const std::vector<int>& positive = problem_.equation->traits().positive;
  data.resize(times.size());
  values_.resize(times.size());
  for (int v = 0; v < grid_.components; ++v) {
    evaluate(side, v, times, values_.data());
    const double least = dirichlet && std::count(positive.begin(), positive.end(), v) > 0 ? 0 : -HUGE_VAL;
    for (std::size_t k = 0; k < times.size(); ++k) {
      data[k][v] = values_[k];
      if (least < values_[k] && values_[k] < HUGE_VAL) continue;
      throw Breakdown(Breakdown::Cause::bad_data, "the boundary data are not finite or not physical",
                      {side == kLeft ? problem_.left : problem_.right});
    }
  }
  if (!dirichlet) return;
  for (PointState& state : data) to_conserved(*problem_.equation, state.data(), state.data());
}

void Boundaries::set_times(std::span<const double> times) {
  for (const Side side : kSides) {
    if (takes_data(side)) {
      data_at(side, times, data_[side]);
    } else {
      data_[side].clear();
    }
  }
}

void Boundaries::set_outer_states(int node, const Field& u, Traces& traces) const {
  for (const Side side : kSides) {
    if (!grid_.has_boundary(side)) continue;
    const int face = grid_.end_face(side);
    PointState inner{};
    for (int c = 0; c < grid_.components; ++c) inner[c] = traces.inner(side).at(face, c);
    const PointState outer = kind(side) == BoundaryKind::dirichlet ? data_[side][node]
                             : kind(side) == BoundaryKind::neumann ? beyond_neumann(side, node, u, inner)
                             : kind(side) == BoundaryKind::wall    ? mirrored(inner)
                                                                   : last_mean(side, u);
    for (int c = 0; c < grid_.components; ++c) traces.outer(side).at(face, c) = outer[c];
  }
}

/// The outer state of an outflow. The inner trace would leave an incoming wave free to extrapolate itself,
/// which grows.
PointState Boundaries::last_mean(Side side, const Field& u) const {
  PointState mean{};
  for (int c = 0; c < grid_.components; ++c) mean[c] = grid_.mean(u, grid_.end_slot(side), c);
  return mean;
}

/// The jump with which upwinding makes the incoming waves obey u_t = -A g at the end node, for the given
/// gradient g. It vanishes where u_x = g.
PointState Boundaries::beyond_neumann(Side side, int node, const Field& u, const PointState& inner) const {
  const int n = grid_.points;
  const double* row = grid_.element.derivative.row(side == kLeft ? 0 : n - 1);
  const double weight = (side == kLeft ? 1 : -1) * grid_.element.rule.weights[0];
  const PointState given = gradient(side, node, inner);
  PointState outer{};
  for (int c = 0; c < grid_.components; ++c) {
    double slope = 0;
    for (int i = 0; i < n; ++i) slope += row[i] * (u.at(grid_.end_slot(side), c * n + i) - inner[c]);
    outer[c] = inner[c] + weight * (slope - grid_.width_of(grid_.end_slot(side)) / 2 * given[c]);
  }
  const std::vector<int>& positive = problem_.equation->traits().positive;
  PointState primitive{};
  to_primitive(*problem_.equation, outer.data(), primitive.data());
  const bool physical =
      std::all_of(positive.begin(), positive.end(), [&](int v) { return primitive[v] > 0; });
  return physical ? outer : last_mean(side, u);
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
    if (kind(side) == BoundaryKind::outflow) {
      weights[k] = lane(mass.spread(c, mass.times(k, Pack(1))), slot % kLanes);
    } else if (kind(side) == BoundaryKind::neumann) {
      weights[k] =
          (side == kLeft ? 1 : -1) * grid_.element.rule.weights[0] * grid_.element.derivative(end, i) +
          (i == end ? 1 : 0);
    } else if (i == end) {
      weights[k] = reflected(c) ? -1 : 1;
    }
  }
}

PointState Boundaries::mirrored(PointState state) const {
  for (const int c : problem_.equation->traits().reflected) state[c] = -state[c];
  return state;
}

void Boundaries::close_walls(FaceField& flux) const {
  for (const Side side : kSides) {
    if (!has(side, BoundaryKind::wall)) continue;
    const int columns = flux.rows() / grid_.components;
    for (int k = 0; k < flux.rows(); ++k) {
      if (!reflected(k / columns)) flux.at(grid_.end_face(side), k) = 0;
    }
  }
}

bool Boundaries::holds_value(Side side, int component, bool coupled) const {
  return kind(side) == BoundaryKind::dirichlet ||
         (kind(side) == BoundaryKind::wall && coupled && reflected(component));
}

PointState Boundaries::value(Side side, int node) const {
  return kind(side) == BoundaryKind::dirichlet ? data_[side][node] : PointState{};
}

PointState Boundaries::gradient(Side side, int node, const PointState& inner) const {
  if (kind(side) != BoundaryKind::neumann) return {};
  const Equation& equation = *problem_.equation;
  const PointState& slope = data_[side][node];
  if (equation.traits().primitive == equation.traits().conserved) return slope;

  // The chain rule, by a central difference of fourth order: exact for a gas, whose conversion is cubic.
  PointState primitive{};
  to_primitive(equation, inner.data(), primitive.data());
  const double step = 1e-2 * grid_.width_of(grid_.end_slot(side));
  PointState result{};
  for (const auto& [offset, weight] : {std::pair{-2, 1}, {-1, -8}, {1, 8}, {2, -1}}) {
    PointState shifted{};
    for (int c = 0; c < grid_.components; ++c) shifted[c] = primitive[c] + offset * step * slope[c];
    to_conserved(equation, shifted.data(), shifted.data());
    for (int c = 0; c < grid_.components; ++c) result[c] += weight * shifted[c] / (12 * step);
  }
  return result;
}

double Boundaries::greatest_value() const {
  double result = 0;
  for (const Side side : kSides) {
    if (kind(side) != BoundaryKind::dirichlet) continue;
    for (const PointState& state : data_[side]) {
      for (int c = 0; c < grid_.components; ++c) result = std::max(result, std::abs(state[c]));
    }
  }
  return result;
}

double Boundaries::greatest_speed() const {
  double result = 0;
  for (const Side side : kSides) {
    if (kind(side) != BoundaryKind::dirichlet) continue;
    for (const PointState& state : data_[side])
      result = std::max(result, wave_speed(*problem_.equation, state.data()));
  }
  return result;
}

bool Boundaries::reflected(int component) const {
  const std::vector<int>& components = problem_.equation->traits().reflected;
  return std::find(components.begin(), components.end(), component) != components.end();
}

}  // namespace coppice::line
