#include "geometry/box.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace coppice {
namespace {

/// A bound, in roundings, on the error of a node's coordinate and of the few operations with which a formula
/// locates a jump there.
constexpr double kRoundingsOfCoordinate = 8;

}  // namespace

double Box::max_length() const { return std::max({length(0), length(1), length(2)}); }

double Box::volume() const {
  double product = 1;
  for (int axis = 0; axis < dimension(); ++axis) product *= length(axis);
  return product;
}

Box Box::side(Side which) const {
  Box flat = *this;
  flat.low[axis_of(which)] = flat.high[axis_of(which)] = end(which);
  return flat;
}

Point Box::at(const Vector& fractions) const {
  Point point = low;
  for (int axis = 0; axis < dimension(); ++axis)
    point[axis] = std::lerp(low[axis], high[axis], fractions[axis]);
  return point;
}

double Box::elongation(int axis) const {
  double ratios = 1;
  for (int other = 0; other < dimension(); ++other) ratios *= length(axis) / length(other);
  return std::pow(ratios, 1.0 / dimension());
}

double Box::reach() const {
  double largest = 0;
  for (const Side side : sides_of(dimension())) largest = std::max(largest, std::abs(end(side)));
  return largest;
}

double Box::resolution() const {
  return kRoundingsOfCoordinate * std::numeric_limits<double>::epsilon() * reach();
}

bool Box::touches(const Box& other, double slack) const {
  for (int axis = 0; axis < dimension(); ++axis) {
    if (!(low[axis] <= other.high[axis] + slack && other.low[axis] <= high[axis] + slack)) return false;
  }
  return true;
}

Box Box::overlap(const Box& other) const { return {nearest(other.low), nearest(other.high)}; }

Point Box::nearest(Point point) const {
  for (int axis = 0; axis < dimension(); ++axis) point[axis] = std::clamp(point[axis], low[axis], high[axis]);
  return point;
}

void Box::include(const Box& other) {
  for (int axis = 0; axis < dimension(); ++axis) {
    low[axis] = std::min(low[axis], other.low[axis]);
    high[axis] = std::max(high[axis], other.high[axis]);
  }
  low.region = std::min(low.region, other.low.region), high.region = std::max(high.region, other.high.region);
}

CellCounts Box::cells(std::int64_t along_x) const {
  CellCounts counts{along_x, 1, 1};
  for (int axis = 1; axis < dimension(); ++axis)
    counts[axis] =
        std::max<std::int64_t>(std::llround(static_cast<double>(along_x) * length(axis) / length()), 1);
  return counts;
}

double Box::cell_count(std::int64_t along_x) const {
  const CellCounts counts = cells(along_x);
  return static_cast<double>(counts[0]) * static_cast<double>(counts[1]) * static_cast<double>(counts[2]);
}

}  // namespace coppice
