#include "space/line/data/line_data.hpp"

#include <algorithm>
#include <cmath>

#include "space/line/data/probe.hpp"

namespace coppice::line {

void LineData::probe_initial(const Field& u, double count, double enough, Field& missed) const {
  const auto state = [this](int n, const Pack* x, Pack* values) { state_.on_packs(n, x, values); };
  Probe{state, state_.weights, count}.raise(grid_, u, enough, missed);
}

void LineData::probe_source(double time, double duration, double count, double enough, Field& missed) const {
  const StateFunction& functions = state_.problem.source;
  if (functions.empty()) return;
  const auto source = [&](int n, const Pack* x, Pack* values) {
    std::fill_n(values, n * grid_.components, Pack(0));
    for (int c = 0; c < grid_.components; ++c) {
      if (functions[c]) functions[c]({lanes(x), lanes(x + n)}, time, lanes(values + c * n));
    }
  };
  Field places;
  Field at_nodes;
  grid_.place_nodes(places);
  grid_.shape(at_nodes);
  for (int b = 0; b < grid_.batches; ++b) source(grid_.points, places[b], at_nodes[b]);
  Probe probe{source, state_.weights, count};
  for (double& weight : probe.weights) weight *= duration;
  probe.raise(grid_, at_nodes, enough, missed);
}

double LineData::missed_in_time(const Rule& difference, double step, double speed) {
  return std::hypot(missed_of_sources(difference), missed_at_boundary(kLeft, difference, step, speed),
                    missed_at_boundary(kRight, difference, step, speed));
}

double LineData::missed_of_sources(const Rule& difference) {
  const StateFunction& functions = state_.problem.source;
  Pack sum(0);
  for (int c = 0; c < std::ssize(functions); ++c) {
    if (!functions[c]) continue;
    integral_.resize(grid_.batches, grid_.points);
    integral_.fill(0);
    for (int q = 0; q < difference.size(); ++q) {
      evaluate_at(functions[c], dg_.sources().places(), difference.nodes[q], values_);
      integral_.add_scaled(state_.weights[c] * difference.weights[q], values_);
    }
    for (int b = 0; b < grid_.batches; ++b) {
      for (int i = 0; i < grid_.points; ++i) {
        const Pack missed = integral_(b, i);
        sum += keep(grid_.leaf[b] & xsimd::isfinite(missed), grid_.norm[b].times(i, missed * missed));
      }
    }
  }
  return std::sqrt(xsimd::hadd(sum));
}

/// The missed flux, spread over the depth that it reaches within the step.
double LineData::missed_at_boundary(Side side, const Rule& difference, double step, double speed) {
  if (!leaf_takes_data(side)) return 0;
  const Boundaries& boundaries = dg_.boundaries();
  PointState missed{};
  boundaries.data_at(side, difference.nodes, states_);
  for (int q = 0; q < difference.size(); ++q) {
    for (int c = 0; c < grid_.components; ++c) missed[c] += difference.weights[q] * states_[q][c];
  }
  const int slot = grid_.end_slot(side);
  const double diffusivity = lane(dg_.typical_diffusivity(slot / kLanes), slot % kLanes);
  const double depth = std::max(
      {speed * step, std::sqrt(diffusivity * step), grid_.width_of(slot) / (grid_.points * grid_.points)});
  const double conductance =
      boundaries.kind(side) == BoundaryKind::neumann ? diffusivity : speed + diffusivity / depth;
  return conductance * state_.distance(missed, {}) / std::sqrt(depth);
}

double LineData::boundary_speed(double time) const {
  Boundaries boundaries(state_.problem, grid_);
  boundaries.set_times({&time, 1});
  return boundaries.greatest_speed();
}

double LineData::greatest_at_boundary_data(const Field& values) const {
  double result = 0;
  for (const Side side : kSides) {
    if (leaf_takes_data(side)) result = std::max(result, values.at(grid_.end_slot(side), 0));
  }
  return result;
}

bool LineData::leaf_takes_data(Side side) const {
  return dg_.boundaries().takes_data(side) && grid_.has_boundary_leaf(side);
}

}  // namespace coppice::line
