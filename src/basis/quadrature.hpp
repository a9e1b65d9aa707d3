#pragma once

#include <vector>

namespace coppice {

/// A quadrature rule. The rules below are on [-1, 1], with ascending nodes.
struct Rule {
  std::vector<double> nodes;
  std::vector<double> weights;

  [[nodiscard]] int size() const { return static_cast<int>(nodes.size()); }
};

/// The Gauss rule, exact to degree 2·`points` - 1. Each rule is computed once and lives as long as the
/// program.
const Rule& gauss(int points);
/// The Radau rule with a node at the right end, exact to degree 2·`points` - 2.
const Rule& radau(int points);
/// The Lobatto rule, with at least two points and nodes at both ends, exact to degree 2·`points` - 3.
const Rule& lobatto(int points);

/// The Legendre polynomial of the given degree.
long double legendre(int degree, long double x);

/// Maps points from [-1, 1] to [left, right].
std::vector<double> map_to(const std::vector<double>& points, double left, double right);
/// `count` ≥ 2 equally spaced points from -1 to 1.
std::vector<double> equidistant(int count);

}  // namespace coppice
