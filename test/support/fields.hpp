#pragma once

#include <algorithm>
#include <cmath>
#include <random>

#include "space/line/line_grid.hpp"

namespace coppice::test {

/// `value(x, component)` at the nodes of a grid.
template <class Value>
Field sampled(const line::LineGrid& grid, Value value) {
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

inline Field noise(const line::LineGrid& grid, std::mt19937& random) {
  return sampled(grid, [&](double, int) { return std::uniform_real_distribution(-1.0, 1.0)(random); });
}

/// Multiplies the mass of each node by a random factor from 1/2 to 2.
inline void vary_mass(line::LineGrid& grid, std::mt19937& random) {
  Field weights = sampled(grid, [](double, int) { return 1.0; });
  for (int k = 0; k < grid.size() * grid.points; ++k) {
    const double factor = std::uniform_real_distribution(0.5, 2.0)(random);
    const int i = k % grid.points;
    for (int c = 0; c < grid.components; ++c)
      weights.at(k / grid.points, c * grid.points + i) =
          factor * grid.width / 2 * grid.element.rule.weights[i];
  }
  grid.mass.assign(weights, grid.components);
}

/// u = 𝓜 u
inline void weight(const Layout& layout, Field& u) {
  for_each_entry(layout,
                 [&](int k, int entry, Mass::OfBatch mass) { u.data()[k] = mass.times(entry, u.data()[k]); });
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
