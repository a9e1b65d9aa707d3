#include "space/plane/terms/boundary_data.hpp"

#include <algorithm>
#include <cmath>

#include "runtime/breakdown.hpp"

namespace coppice::plane {
namespace {

/// Slopes come from a polynomial of this much higher a degree than the element's, up to the greatest.
constexpr int kFurtherDegrees = 4;
constexpr int kMaxDegreeOfSlopes = 20;

}  // namespace

BoundaryData::BoundaryData(const Problem& problem, const PlaneGrid& grid, std::vector<double> coordinates)
    : problem_(problem),
      grid_(grid),
      coordinates_(std::move(coordinates)),
      count_(static_cast<int>(coordinates_.size())) {
  for (const Side side : kSides) {
    for (const Boundary& part : problem.parts(side))
      rules_[side].emplace_back(part, problem.equation->along(axis_of(side)), side);
  }
}

/// The ends of an edge lie a rounding within it, so that each sees its own part of the side.
void BoundaryData::follow_mesh() {
  if (std::exchange(version_, grid_.version) == grid_.version) return;
  for (std::vector<double>& coordinates : places_) coordinates.clear();
  const double inset = problem_.resolution();
  for (const auto [slot, side] : std::span(grid_.edges).first(edges())) {
    const Box box = grid_.box(slot);
    const auto [from, to] =
        axis_of(side) == 0 ? std::pair(box.low.y, box.high.y) : std::pair(box.low.x, box.high.x);
    for (const double xi : coordinates_) {
      places_[axis_of(side)].push_back(problem_.domain.end(side));
      places_[1 - axis_of(side)].push_back(
          std::min(std::max(std::lerp(from, to, (xi + 1) / 2), from + inset), to - inset));
    }
  }
}

void BoundaryData::sample(const Function& function, Side side, double time, double inset) {
  const int first = grid_.first_on_boundary[side] * count_;
  values_.resize(grid_.first_on_boundary[side + 1] * count_ - first);
  moved_.assign(values_.size(), problem_.domain.end(side) - outward(side) * inset);
  const std::span<const double> along = std::span(places_[1 - axis_of(side)]).subspan(first, values_.size());
  function({axis_of(side) == 0 ? moved_ : along, axis_of(side) == 0 ? along : moved_}, time, values_.data());
}

void BoundaryData::sample_slope(const Function& function, Side side, double time) {
  const ReferenceElement& fine =
      reference_element(std::min(grid_.degree + kFurtherDegrees, kMaxDegreeOfSlopes));
  const double width = grid_.widths[axis_of(side)];
  std::vector<double> slopes;
  for (int k = 0; k < fine.rule.size(); ++k) {
    sample(function, side, time, width * (fine.rule.nodes[k] + 1) / 2);
    slopes.resize(values_.size());
    for (std::size_t i = 0; i < slopes.size(); ++i)
      slopes[i] -= outward(side) * 2 / width * fine.derivative(0, k) * values_[i];
  }
  values_ = std::move(slopes);
}

void BoundaryData::add_data(const BoundaryRule& rule, Side side, double time, std::span<Point> points) {
  const Boundary& part = rule.boundary;
  const std::vector<int>& positive = problem_.equation->traits().positive;
  for (int v = 0; v < grid_.components; ++v) {
    const bool dirichlet = part.kind_of(v) == BoundaryKind::dirichlet;
    if (!dirichlet && part.kind_of(v) != BoundaryKind::neumann) continue;
    const bool exact = !problem_.exact.empty();
    if (!part.data.empty() && part.data[v]) {
      sample(part.data[v], side, time);
    } else if (const Function& function = exact ? problem_.exact[v] : problem_.initial[v]; dirichlet) {
      sample(function, side, exact ? time : 0);
    } else {
      sample_slope(function, side, exact ? time : 0);
    }
    const double minimum = dirichlet && std::ranges::count(positive, v) > 0 ? 0 : -HUGE_VAL;
    for (int k = 0; k < std::ssize(points); ++k) {
      if (points[k].rule != &rule) continue;
      points[k].data[v] = values_[k];
      if (minimum < values_[k] && values_[k] < HUGE_VAL) continue;
      const PointInTime at = site(grid_.first_on_boundary[side] * count_ + k, time);
      throw Breakdown(Breakdown::Cause::bad_data, "the boundary data are not finite or not physical",
                      at.point);
    }
  }
  if (part.kind != BoundaryKind::dirichlet ||
      primitive_names(*problem_.equation) == conserved_names(*problem_.equation))
    return;
  for (Point& point : points) {
    if (point.rule == &rule) to_conserved(*problem_.equation, point.data.data(), point.data.data());
  }
}

void BoundaryData::evaluate(double time, std::vector<Point>& points) {
  follow_mesh();
  points.resize(places_[0].size());
  for (const Side side : kSides) {
    const std::span<Point> own(points.data() + grid_.first_on_boundary[side] * count_,
                               points.data() + grid_.first_on_boundary[side + 1] * count_);
    if (own.empty()) continue;
    const std::vector<BoundaryRule>& rules = rules_[side];
    std::ranges::fill(own, Point{&rules.back(), {}});
    for (std::size_t part = rules.size() - 1; part-- > 0;) {
      sample(rules[part].boundary.where, side, time);
      for (std::size_t k = 0; k < own.size(); ++k) own[k].rule = values_[k] != 0 ? &rules[part] : own[k].rule;
    }
    for (const BoundaryRule& rule : rules) add_data(rule, side, time, own);
  }
}

std::pair<double, double> BoundaryData::lane_max(std::span<const Point> points, double time) const {
  const Equation& equation = *problem_.equation;
  double value = 0;
  double speed = 0;
  for (int k = 0; k < std::ssize(points); ++k) {
    const auto& [rule, data] = points[k];
    if (!rule->boundary.has(BoundaryKind::dirichlet)) continue;
    const PointInTime at = site(k, time);
    PointState state{};
    if (rule->boundary.kind == BoundaryKind::mixed) {
      for (int v = 0; v < grid_.components; ++v) state[v] = problem_.initial[v](at.point, 0);
      to_conserved(equation, state.data(), state.data());
    }
    state = rule->imposed(data, state);
    for (int c = 0; c < grid_.components; ++c) value = std::max(value, std::abs(state[c]));
    speed = std::max(speed,
                     wave_speed(equation, state.data(), at) +
                         grid_.widths[0] / grid_.widths[1] * wave_speed(equation.along(1), state.data(), at));
  }
  return {value, speed};
}

}  // namespace coppice::plane
