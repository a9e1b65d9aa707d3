#include "space/plane/data/plane_data.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace coppice::plane {

void PlaneData::missed_in_space(double step, double speed, Field& missed) const {
  missed.resize(grid_.batches, 1);
  missed.fill(0);
  const double wave_number = std::numbers::pi / grid_.spacing();
  for (int c = 0; c < std::ssize(state_.problem.source); ++c) {
    for (int b = 0; b < grid_.active_batches; ++b) {
      const Pack rate = 1 / step + wave_number * (speed + dg_.typical_diffusivity(b, c) * wave_number);
      missed(b, 0) = max(
          missed(b, 0), keep(grid_.active[b], state_.units.weights[c] * dg_.sources().left_out(b, c) / rate));
    }
  }
}

double PlaneData::missed_in_time(const Rule& difference, double step, double speed,
                                 const std::vector<Mask>& watched) {
  double at_boundary = 0;
  grid_.ranks().together([&] { at_boundary = missed_at_boundary(difference, step, speed, watched); });
  return std::sqrt(grid_.ranks().sum(missed_of_sources(difference, watched) + at_boundary));
}

double PlaneData::missed_of_sources(const Rule& difference, const std::vector<Mask>& watched) {
  const StateFunction& functions = state_.problem.source;
  std::vector<Pack> values(grid_.points), integral;
  Pack sum(0);
  for (int c = 0; c < std::ssize(functions); ++c) {
    for (int b = 0; functions[c] && functions[c].depends_on_time() && b < grid_.active_batches; ++b) {
      if (!xsimd::any(watched[b])) continue;
      integral.assign(grid_.points, Pack(0));
      for (int q = 0; q < difference.size(); ++q) {
        dg_.sources().evaluate(c, b, difference.nodes[q], values.data());
        for (int i = 0; i < grid_.points; ++i)
          integral[i] += state_.units.weights[c] * difference.weights[q] * values[i];
      }
      for (int i = 0; i < grid_.points; ++i)
        sum += keep(watched[b] & xsimd::isfinite(integral[i]),
                    grid_.norm[b].times(i, integral[i] * integral[i]));
    }
  }
  return lane_sum(sum);
}

/// The missed flux, spread over the depth that it reaches within the step.
double PlaneData::missed_at_boundary(const Rule& difference, double step, double speed,
                                     const std::vector<Mask>& watched) {
  const auto is_watched = [&](const PlaneGrid::Edge& edge) {
    return holds_in(watched[edge.slot / kLanes], edge.slot % kLanes);
  };
  if (!state_.problem.has_boundary_data() ||
      std::ranges::none_of(std::span(grid_.edges).first(boundary_.edges()), is_watched))
    return 0;
  std::vector<PointState> missed(static_cast<std::size_t>(boundary_.edges()) * grid_.n);
  for (int q = 0; q < difference.size(); ++q) {
    boundary_.evaluate(difference.nodes[q], points_);
    for (std::size_t k = 0; k < missed.size(); ++k) {
      for (int c = 0; c < grid_.components; ++c) missed[k][c] += difference.weights[q] * points_[k].data[c];
    }
  }
  double sum = 0;
  for (int k = 0; k < std::ssize(missed); ++k) {
    const PlaneGrid::Edge edge = grid_.edges[k / grid_.n];
    double worst = 0;
    for (int c = 0; is_watched(edge) && c < grid_.components; ++c) {
      const double diffusivity = lane(dg_.typical_diffusivity(edge.slot / kLanes, c), edge.slot % kLanes);
      const double depth = std::max(
          {speed * step, std::sqrt(diffusivity * step), grid_.widths[axis_of(edge.side)] / grid_.points});
      const double conductance = points_[k].rule->boundary.kind_of(c) == BoundaryKind::neumann
                                     ? diffusivity
                                     : speed + diffusivity / depth;
      worst = std::max(worst, std::pow(conductance * state_.units.weights[c] * missed[k][c], 2) / depth);
    }
    sum += grid_.face_weight(edge.side, k % grid_.n) * worst;
  }
  return sum;
}

double PlaneData::boundary_speed(double time) const {
  BoundaryData boundary(state_.problem, grid_);
  std::vector<BoundaryData::Point> points;
  grid_.ranks().together([&] { boundary.evaluate(time, points); });
  return grid_.ranks().max(boundary.lane_max(points, time).second);
}

double PlaneData::max_at_boundary_data(const Field& values) const {
  double result = 0;
  for (const auto [slot, side] : std::span(grid_.edges).first(boundary_.edges())) {
    if (grid_.mesh.elements[slot].state == ElementState::leaf &&
        std::ranges::any_of(state_.problem.parts(side), &Boundary::takes_data))
      result = std::max(result, values.at(slot, 0));
  }
  return grid_.ranks().max(result);
}

}  // namespace coppice::plane
