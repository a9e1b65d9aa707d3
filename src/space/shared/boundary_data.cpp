#include "space/shared/boundary_data.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>
#include <utility>

#include "fields/kernel.hpp"

namespace coppice {
namespace {

/// The slope of a function comes from a polynomial whose degree is this much above the element's, up to a
/// maximum.
constexpr int kFurtherDegrees = 4;
constexpr int kMaxDegreeOfSlopes = 20;

}  // namespace

BoundaryData::BoundaryData(const Problem& problem, const Grid& grid, std::vector<double> coordinates)
    : problem_(problem),
      grid_(grid),
      resolution_(problem.resolution()),
      coordinates_(std::move(coordinates)),
      per_face_(int_power(static_cast<int>(coordinates_.size()), grid.dimension() - 1)) {
  for (const auto& [name, slope_sign] : grid.boundaries) {
    std::vector<BoundaryRule>& rules = rules_.emplace_back();
    for (const Boundary& part : problem.parts(name)) rules.emplace_back(part, *problem.equation, slope_sign);
  }
}

void BoundaryData::follow_mesh() {
  if (std::exchange(version_, grid_.version) == grid_.version) return;
  points_.clear(), normals_.clear();
  for (const Face& face : grid_.boundary_faces)
    grid_.add_face_points(face, coordinates_, resolution_, points_, normals_);
}

Point BoundaryData::inside(int point, double depth) const {
  Point result = points_[point];
  for (int d = 0; d < result.dimension; ++d) result[d] -= depth * normal(point)[d];
  return result;
}

bool BoundaryData::takes_data(const Face& face) const {
  return std::ranges::any_of(rules_[face.boundary],
                             [](const BoundaryRule& rule) { return rule.boundary.takes_data(); });
}

/// One call of a function takes either many points or many times. The single point at an end of a line takes
/// all its times at once.
void BoundaryData::sample(const Function& function, const Function::Coordinates& coordinates, bool at_start) {
  const std::size_t count = coordinates[0].size();
  const bool is_steady = at_start || !function.depends_on_time();
  samples_.resize(count * times_.size());
  if (!is_steady && grid_.dimension() == 1 && count == 1)
    return function(coordinates[0][0], times_, samples_.data());
  const int evaluated = is_steady ? std::min(times(), 1) : times();
  for (int node = 0; node < evaluated; ++node)
    function(coordinates, at_start ? 0 : time(node), &samples_[node * count]);
  for (int node = evaluated; node < times(); ++node)
    std::copy_n(samples_.data(), count, &samples_[node * count]);
}

void BoundaryData::sample_values(const Function& function, Points points, bool at_start) {
  sample(function, points_.coordinates(points.begin, points.size()), at_start);
}

/// Each slope is that of a polynomial on the inward normal, over the depth of the element.
void BoundaryData::sample_slopes(const Function& function, Points points, bool at_start) {
  const ReferenceElement& fine =
      reference_element(std::min(grid_.degree + kFurtherDegrees, kMaxDegreeOfSlopes));
  const int size = fine.rule.size();
  moved_.clear();
  for (int point = points.begin; point < points.end; ++point) {
    const double depth = grid_.depth(face(point));
    for (const double xi : fine.rule.nodes) moved_.add(inside(point, depth * (xi + 1) / 2));
  }
  sample(function, moved_.coordinates(), at_start);
  const double sign = grid_.boundaries[face(points.begin).boundary].slope_sign;
  for (int k = 0; k < points.size() * times(); ++k) {
    const double* row = fine.derivative.row(0);
    samples_[k] = -2 * sign / grid_.depth(face(points.begin + k % points.size())) *
                  std::inner_product(row, row + size, &samples_[k * size], 0.0);
  }
}

/// A variable without data of its own follows the exact solution, or else keeps its initial value or slope.
void BoundaryData::add_data(const BoundaryRule& rule, Points points) {
  const Boundary& part = rule.boundary;
  const auto for_each_value = [&](auto visit) {
    for (int node = 0, k = 0; node < times(); ++node) {
      for (int point = points.begin; point < points.end; ++point, ++k) {
        if (Value& value = values_[node * size() + point]; value.rule == &rule) visit(value.data, k, point);
      }
    }
  };
  for (int v = 0; v < grid_.components; ++v) {
    const bool dirichlet = part.kind_of(v) == BoundaryKind::dirichlet;
    if (!dirichlet && part.kind_of(v) != BoundaryKind::neumann) continue;
    const bool at_start = problem_.exact.empty();
    if (!part.data.empty() && part.data[v]) {
      sample_values(part.data[v], points, false);
    } else if (const Function& function = at_start ? problem_.initial[v] : problem_.exact[v]; dirichlet) {
      sample_values(function, points, at_start);
    } else {
      sample_slopes(function, points, at_start);
    }
    const double minimum =
        dirichlet && std::ranges::count(problem_.equation->traits().positive, v) > 0 ? 0 : -HUGE_VAL;
    for_each_value([&](PointState& data, int k, int point) {
      data[v] = samples_[k];
      if (!(minimum < data[v] && data[v] < HUGE_VAL))
        throw Breakdown(Breakdown::Cause::bad_data, "the boundary data are not finite or not physical",
                        inside(point, 0));
    });
  }
  if (part.kind == BoundaryKind::dirichlet && problem_.equation->traits().has_primitives)
    for_each_value(
        [&](PointState& data, int, int) { to_conserved(*problem_.equation, data.data(), data.data()); });
}

void BoundaryData::evaluate(std::span<const double> times) {
  follow_mesh();
  times_.assign(times.begin(), times.end());
  values_.resize((times.size() + 1) * size());
  varying_.reset();
  for (Points points{0, 0}; points.end < size();) {
    const int boundary = face(points.end).boundary;
    for (points.begin = points.end; points.end < size() && face(points.end).boundary == boundary;)
      points.end += per_face_;

    // The first part that claims a point has it, and the last part has all the rest.
    const std::vector<BoundaryRule>& rules = rules_[boundary];
    for (std::size_t part = rules.size(); part-- > 0;) {
      const bool takes_all = part + 1 == rules.size();
      if (!takes_all) sample_values(rules[part].boundary.where, points, false);
      for (int node = 0, k = 0; node < this->times(); ++node) {
        for (int point = points.begin; point < points.end; ++point, ++k) {
          if (takes_all || samples_[k] != 0) values_[node * size() + point] = {&rules[part], {}};
        }
      }
    }
    for (const BoundaryRule& rule : rules) add_data(rule, points);
  }
}

/// The highest divided difference of the samples tells a jump: a step between any two times gives it at least
/// a known fraction of the step's height, and smooth data give it far less.
void BoundaryData::find_varying() {
  std::vector<double> weights(times(), 1);
  double sum = 0, of_jump = HUGE_VAL;
  for (int node = 0; node < times(); ++node) {
    for (int other = 0; other < times(); ++other)
      weights[node] /= other == node ? 1 : (times_[node] - times_[other]) / (times_.back() - times_[0]);
    sum += weights[node];
    if (node + 1 < times()) of_jump = std::min(of_jump, std::abs(sum));
  }
  varying_.emplace();
  for (int point = 0; point < size(); ++point) {
    const Value& first = at(0, point);
    bool varies = false, is_rough = false;
    for (int node = 1; node < times(); ++node) {
      is_rough = is_rough || at(node, point).rule != first.rule;
      varies = varies || is_rough || at(node, point).data != first.data;
    }
    for (int c = 0; varies && c < grid_.components; ++c) {
      double difference = 0, low = 0, high = 0;
      for (int node = 1; node < times(); ++node) {
        const double change = at(node, point).data[c] - first.data[c];
        difference += weights[node] * change, low = std::min(low, change), high = std::max(high, change);
      }
      is_rough = is_rough || !(std::abs(difference) <= of_jump / 2 * (high - low));
    }
    if (varies) varying_->push_back({point, is_rough});
  }
  row_of_stage_ = varying_->empty() ? 0 : times();
  std::copy_n(values_.begin(), varying_->empty() ? 0 : size(), values_.end() - size());
}

/// Rough data are interpolated linearly between two samples, and so stay within their bounds.
void BoundaryData::set_stage(const Stage& stage) {
  if (!varying_) find_varying();
  stage_time_ = std::lerp(times_[0], times_.back(), stage.fraction);
  int before = 0;
  while (before + 2 < times() && times_[before + 1] < stage_time_) ++before;
  const double gap = times_[before + 1] - times_[before];
  const double part = gap > 0 ? (stage_time_ - times_[before]) / gap : 0;
  for (const auto [point, is_rough] : *varying_) {
    Value& value = values_[row_of_stage_ * size() + point];
    if (is_rough) {
      const Value &early = at(before, point), &late = at(before + 1, point);
      value = part < 0.5 ? early : late;
      for (int c = 0; early.rule == late.rule && c < grid_.components; ++c)
        value.data[c] = std::lerp(early.data[c], late.data[c], part);
      continue;
    }
    for (int c = 0; c < grid_.components; ++c) {
      const double first = at(0, point).data[c];
      double change = 0;
      for (int node = 1; node < times(); ++node)
        change += stage.data_weights[node] * (at(node, point).data[c] - first);
      value.data[c] = first + change;
    }
  }
}

template <class Measure>
double BoundaryData::max_of(Measure measure) const {
  double result = 0;
  for (int point = 0; point < size(); ++point) {
    std::optional<PointState> initial;
    for (int node = 0; node < times(); ++node) {
      const auto& [rule, data] = at(node, point);
      if (!rule->boundary.has(BoundaryKind::dirichlet)) continue;
      if (rule->boundary.kind == BoundaryKind::mixed && !initial) {
        PointState& state = initial.emplace();
        for (int v = 0; v < grid_.components; ++v) state[v] = problem_.initial[v](inside(point, 0), 0);
        to_conserved(*problem_.equation, state.data(), state.data());
      }
      result = std::max(result, measure(point, node, initial ? rule->imposed(data, *initial) : data));
    }
  }
  return grid_.ranks().max(result);
}

double BoundaryData::max_value() const {
  return max_of([](int, int, const PointState& state) {
    return std::max(std::ranges::max(state), -std::ranges::min(state));
  });
}

double BoundaryData::max_speed() const {
  return max_of([&](int point, int node, const PointState& state) {
    const PointInTime at = where(point, node);
    if (grid_.dimension() == 1) return wave_speed(*problem_.equation, state.data(), at);
    double sum = 0;
    for (int axis = 0; axis < grid_.dimension(); ++axis) {
      const Vector gradient =
          grid_.gradient_of(axis, face(point).slot, grid_.node_on(face(point).side, point % per_face_));
      const Vector normal = {gradient[0] / length(gradient), gradient[1] / length(gradient),
                             gradient[2] / length(gradient)};
      sum += grid_.width * length(gradient) / 2 * wave_speed(*problem_.equation, state.data(), at, normal);
    }
    return sum;
  });
}

}  // namespace coppice
