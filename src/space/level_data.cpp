#include "space/level_data.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "physics/equations.hpp"

namespace coppice {

void LevelData::sample_initial(Field& u, Field& jumps) {
  sample_inside(u, jumps);
  boundary_.set_times(std::array{0.0});
  for (int point = 0; point < boundary_.size(); ++point) {
    const auto& [rule, given] = boundary_.at(0, point);
    const bool is_wall = rule->boundary.kind == BoundaryKind::wall;
    if (!is_wall && !rule->boundary.has(BoundaryKind::dirichlet)) continue;
    const Face& face = boundary_.face(point);
    PointState inner{};
    for (int c = 0; c < grid_.components; ++c)
      inner[c] = u.at(face.slot, c * grid_.points + grid_.node_on(face.side, point % grid_.face_points));
    const Vector& normal = boundary_.normal(point);
    const PointState outer = is_wall ? rule->mirrored(inner, normal) : rule->imposed(given, inner);
    double& jump = jumps.at(face.slot, 0);
    jump = std::max(jump, state_.entering_jump(boundary_.where(point, 0), normal, inner, outer));
  }
}

void LevelData::count_blasts_as_jumps(const Field& u, Field& jumps) const {
  constexpr double kRatioOfBlast = 10;
  const Equation& equation = *state_.problem.equation;
  const int sensor = equation.traits().shock_sensor;
  if (!forms_shocks(equation) || std::ranges::count(equation.traits().positive, sensor) == 0) return;
  std::vector<Pack> primitive(grid_.entries());
  for (int b = 0; b < grid_.batches; ++b) {
    equation.to_primitive(grid_.points, u[b], primitive.data());
    Pack low(HUGE_VAL), high(0);
    for (const Pack& value : std::span(primitive).subspan(sensor * grid_.points, grid_.points))
      low = min(low, value), high = max(high, value);
    jumps(b, 0) = max(jumps(b, 0), keep(high > kRatioOfBlast * low, Pack(state_.units.scale)));
  }
}

void LevelData::missed_in_space(double step, double speed, Field& missed) const {
  missed.resize(grid_.batches, 1);
  missed.fill(0);
  for (int c = 0; c < std::ssize(state_.problem.source); ++c) {
    for (int b = 0; state_.problem.source[c] && b < grid_.active_batches; ++b) {
      const Pack wave_number = std::numbers::pi * grid_.n / grid_.element_size(b);
      const Pack rate = 1 / step + wave_number * (speed + dg_.typical_diffusivity(b, c) * wave_number);
      const Pack left_out =
          state_.units.weights[c] * dg_.sources().left_out(b, c) / grid_.capacity(b, c, grid_.degree / 2);
      missed(b, 0) = max(missed(b, 0), keep(grid_.active[b], left_out / rate));
    }
  }
}

double LevelData::missed_in_time(const Rule& difference, double step, double speed,
                                 const std::vector<Mask>& watched) {
  double at_boundary = 0;
  grid_.ranks().together([&] { at_boundary = missed_at_boundary(difference, step, speed, watched); });
  return std::sqrt(grid_.ranks().sum(missed_of_sources(difference, watched) + at_boundary));
}

double LevelData::missed_of_sources(const Rule& difference, const std::vector<Mask>& watched) {
  const StateFunction& functions = state_.problem.source;
  Pack sum(0);
  for (int c = 0; c < std::ssize(functions); ++c) {
    if (!functions[c] || !functions[c].depends_on_time()) continue;
    integral_.resize(grid_.active_batches, grid_.points);
    integral_.fill(0);
    for (int q = 0; q < difference.size(); ++q)
      integral_.add_scaled(state_.units.weights[c] * difference.weights[q],
                           dg_.sources().at(c, difference.nodes[q]));
    for (int b = 0; b < grid_.active_batches; ++b) {
      for (int i = 0; i < grid_.points; ++i) {
        const Pack missed = grid_.has_capacity ? integral_(b, i) / grid_.capacity(b, c, i) : integral_(b, i);
        sum += keep(watched[b] & xsimd::isfinite(missed), grid_.norm[b].times(i, missed * missed));
      }
    }
  }
  return lane_sum(sum);
}

/// A rule may have hundreds of times, and the sides of a box have too many points to hold the data of all at
/// once.
std::vector<double> LevelData::integrate_boundary_data(const Rule& rule) {
  constexpr int kValuesAtOnce = 4096;
  const int points = static_cast<int>(grid_.boundary_faces.size()) * grid_.face_points;
  const int at_once = std::max(kValuesAtOnce / points, 1);
  std::vector<double> integrals(static_cast<std::size_t>(points) * grid_.components);
  for (int first = 0; first < rule.size(); first += at_once) {
    boundary_.evaluate(std::span(rule.nodes).subspan(first, std::min(at_once, rule.size() - first)));
    for (int q = 0; q < boundary_.times(); ++q) {
      for (int point = 0, k = 0; point < points; ++point) {
        for (int c = 0; c < grid_.components; ++c)
          integrals[k++] += rule.weights[first + q] * boundary_.at(q, point).data[c];
      }
    }
  }
  return integrals;
}

/// The flux that is missed spreads over the depth that it reaches within the step.
double LevelData::missed_at_boundary(const Rule& difference, double step, double speed,
                                     const std::vector<Mask>& watched) {
  const auto counts = [&](const Face& face) {
    return boundary_.takes_data(face) && holds_in(watched[face.slot / kLanes], face.slot % kLanes);
  };
  if (std::ranges::none_of(grid_.boundary_faces, counts)) return 0;
  const std::vector<double> integrals = integrate_boundary_data(difference);

  double sum = 0;
  for (int point = 0; point < boundary_.size(); ++point) {
    const Face& face = boundary_.face(point);
    if (!counts(face)) continue;
    double worst = 0;
    for (int c = 0; c < grid_.components; ++c) {
      const double missed = integrals[point * grid_.components + c];
      const double diffusivity = lane(dg_.typical_diffusivity(face.slot / kLanes, c), face.slot % kLanes);
      const double depth =
          std::max({speed * step, std::sqrt(diffusivity * step), grid_.depth(face) / (grid_.n * grid_.n)});
      const bool is_slope = boundary_.at(0, point).rule->boundary.kind_of(c) == BoundaryKind::neumann;
      const double conductance = is_slope ? diffusivity : speed + diffusivity / depth;
      worst = std::max(worst, std::pow(conductance * state_.units.weights[c] * missed, 2) / depth);
    }
    sum += std::ldexp(grid_.area(face), 1 - grid_.dimension()) *
           grid_.face_weights[point % grid_.face_points] * worst;
  }
  return sum;
}

double LevelData::boundary_speed(double time) {
  boundary_.set_times({&time, 1});
  return boundary_.max_speed();
}

double LevelData::max_at_boundary_data(const Field& values) const {
  double result = 0;
  for (const Face& face : grid_.boundary_faces) {
    if (grid_.mesh.elements[face.slot].state == ElementState::leaf && boundary_.takes_data(face))
      result = std::max(result, values.at(face.slot, 0));
  }
  return grid_.ranks().max(result);
}

}  // namespace coppice
