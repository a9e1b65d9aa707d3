#include "space/plane/places.hpp"

#include <algorithm>

namespace coppice::plane {

Places::Places(const PlaneGrid& grid, const Problem& problem, bool needed, int axis,
               const std::vector<double>& along, const std::vector<double>& across)
    : grid_(grid) {
  if (!needed) return;
  const auto add = [&](int direction, double xi) {
    const double inset = std::min(problem.resolution() / grid.widths[direction], 0.5);
    shares_[direction].push_back(std::clamp((xi + 1) / 2, inset, 1 - inset));
    coordinates_[direction].emplace_back(0);
  };
  for (const double line : across) {
    for (const double xi : along) add(axis, xi), add(1 - axis, line);
  }
}

Places Places::on_faces(const PlaneGrid& grid, const Problem& problem, bool needed, int axis) {
  Places places(grid, problem, needed, 1 - axis, grid.element.rule.nodes, {-1, 1});
  for (double& fraction : places.shares_[axis]) fraction = std::round(fraction);
  return places;
}

PointPacks Places::at(int batch, double time, double shift) {
  if (shares_[0].empty()) return {nullptr, time};
  for (const int axis : {0, 1}) {
    const Pack count(static_cast<double>(grid_.level.across(axis)));
    const Pack low(axis == 0 ? grid_.domain.low.x : grid_.domain.low.y);
    const Pack high(axis == 0 ? grid_.domain.high.x : grid_.domain.high.y);
    const Pack last = grid_.level.periodic[axis] ? low : high;
    const Pack first = min(grid_.cells(batch, axis) + shift, count - 1.0);
    const double width = grid_.widths[axis];
    for (Pack* coordinate = coordinates_[axis].data(); const double fraction : shares_[axis]) {
      const Pack index = first + fraction;
      *coordinate++ = select(index < count, low + width * index, last);
    }
  }
  return {coordinates_[0].data(), time, coordinates_[1].data()};
}

void Places::evaluate(const Function& function, int batch, double time, Pack* values) {
  const PointPacks sites = at(batch, time);
  const std::size_t count = shares_[0].size() * kLanes;
  function({Function::Numbers{lanes(sites.x), count}, {lanes(sites.y), count}}, time, lanes(values));
}

}  // namespace coppice::plane
