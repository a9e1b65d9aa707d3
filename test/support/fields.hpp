#pragma once

#include <algorithm>
#include <cmath>
#include <random>

#include "space/line/grid.hpp"

namespace coppice::test {

/// `value(x, component)` at the nodes of a grid.
template <class Value>
Field sampled(const Grid& grid, Value value) {
  Field u;
  grid.shape(u);
  u.fill(1);
  for (int slot = 0; slot < grid.size(); ++slot) {
    for (int k = 0; k < grid.entries(); ++k) {
      u.at(slot, k) = value(grid.x(slot, grid.element.rule.nodes[k % grid.points]), k / grid.points);
    }
  }
  return u;
}

inline Field noise(const Grid& grid, std::mt19937& random) {
  return sampled(grid, [&](double, int) { return std::uniform_real_distribution(-1.0, 1.0)(random); });
}

/// max|a - b| over the elements for which `counts(element)` holds. Not a number if any difference is none.
template <class Counts>
double distance(const Grid& grid, const Field& a, const Field& b, Counts counts) {
  double result = 0;
  for (int slot = 0; slot < grid.size(); ++slot) {
    for (int k = 0; k < grid.entries() && counts(grid.mesh.elements[slot]); ++k) {
      const double difference = std::abs(a.at(slot, k) - b.at(slot, k));
      if (std::isnan(difference)) return difference;
      result = std::max(result, difference);
    }
  }
  return result;
}

inline bool any_element(const Element& /*element*/) { return true; }
inline bool is_active(const Element& element) { return element.active(); }
inline bool is_twig(const Element& element) { return element.state == ElementState::twig; }

}  // namespace coppice::test
