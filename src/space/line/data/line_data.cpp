#include "space/line/data/line_data.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "space/line/data/probe.hpp"

namespace coppice::line {

void LineData::probe_initial(const Field& u, double count, double enough, Field& missed) const {
  raise_by_probes(state_, grid_, u, count, enough, missed);
}

void LineData::missed_in_space(double step, double speed, Field& missed) const {
  missed.resize(grid_.batches, 1);
  missed.fill(0);
  for (int c = 0; c < std::ssize(state_.problem.source); ++c) {
    for (int b = 0; b < grid_.batches; ++b) {
      const Pack wave_number = std::numbers::pi * grid_.points / grid_.widths(b);
      const Pack rate = 1 / step + wave_number * (speed + dg_.typical_diffusivity(b, c) * wave_number);
      const Pack left_out = state_.units.weights[c] * dg_.sources().left_out()(b, c) /
                            grid_.material.capacity(b, c, grid_.degree / 2);
      missed(b, 0) = max(missed(b, 0), keep(grid_.active[b], left_out / rate));
    }
  }
}

double LineData::missed_in_time(const Rule& difference, double step, double speed,
                                const std::vector<Mask>& watched) {
  double missed = missed_of_sources(difference, watched);
  for (const Side side : kSides) {
    const int slot = grid_.end_slot(side);
    if (leaf_takes_data(side) && holds_in(watched[slot / kLanes], slot % kLanes))
      missed = std::hypot(missed, missed_at_boundary(side, difference, step, speed));
  }
  return missed;
}

double LineData::missed_of_sources(const Rule& difference, const std::vector<Mask>& watched) {
  const StateFunction& functions = state_.problem.source;
  Pack sum(0);
  for (int c = 0; c < std::ssize(functions); ++c) {
    if (!functions[c] || !functions[c].depends_on_time()) continue;
    integral_.resize(grid_.batches, grid_.points);
    integral_.fill(0);
    for (int q = 0; q < difference.size(); ++q)
      integral_.add_scaled(state_.units.weights[c] * difference.weights[q],
                           dg_.sources().at(c, difference.nodes[q]));
    for (int b = 0; b < grid_.batches; ++b) {
      for (int i = 0; i < grid_.points; ++i) {
        const Pack missed = integral_(b, i) / grid_.material.capacity(b, c, i);
        sum += keep(watched[b] & xsimd::isfinite(missed), grid_.norm[b].times(i, missed * missed));
      }
    }
  }
  return std::sqrt(lane_sum(sum));
}

/// The missed flux, spread over the depth that it reaches within the step.
double LineData::missed_at_boundary(Side side, const Rule& difference, double step, double speed) {
  const Boundaries& boundaries = dg_.boundaries();
  PointState missed{};
  boundaries.data.evaluate(side, difference.nodes, states_);
  for (int q = 0; q < difference.size(); ++q) {
    for (int c = 0; c < grid_.components; ++c) missed[c] += difference.weights[q] * states_[q][c];
  }
  const int slot = grid_.end_slot(side);
  double worst = 0;
  for (int c = 0; c < grid_.components; ++c) {
    const double diffusivity = lane(dg_.typical_diffusivity(slot / kLanes, c), slot % kLanes);
    const double depth = std::max(
        {speed * step, std::sqrt(diffusivity * step), grid_.width_of(slot) / (grid_.points * grid_.points)});
    const double conductance =
        boundaries.data[side].kind_of(c) == BoundaryKind::neumann ? diffusivity : speed + diffusivity / depth;
    worst = std::max(worst, conductance * state_.units.weights[c] * std::abs(missed[c]) / std::sqrt(depth));
  }
  return worst;
}

double LineData::boundary_speed(double time) const {
  BoundaryData boundaries(state_.problem, grid_);
  boundaries.set_times({&time, 1});
  return boundaries.max_speed();
}

double LineData::max_at_boundary_data(const Field& values) const {
  double result = 0;
  for (const Side side : kSides) {
    if (leaf_takes_data(side)) result = std::max(result, values.at(grid_.end_slot(side), 0));
  }
  return result;
}

bool LineData::leaf_takes_data(Side side) const {
  return dg_.boundaries().data.takes_data(side) && grid_.has_boundary_leaf(side);
}

}  // namespace coppice::line
