#pragma once

#include <vector>

namespace coppice {

/// A quadrature rule. Those below are on [-1, 1], with ascending nodes.
struct Rule {
  std::vector<double> nodes;
  std::vector<double> weights;

  [[nodiscard]] int size() const { return static_cast<int>(nodes.size()); }
};

/// Exact to degree 2 points - 1. Each rule is computed once and lives as long as the program.
const Rule& gauss(int points);
/// Has a node at the right end. Exact to degree 2 points - 2.
const Rule& radau(int points);
/// Has nodes at both ends. Exact to degree 2 points - 3.
const Rule& lobatto(int points);

/// The Legendre polynomial of the given degree.
long double legendre(int degree, long double x);

/// Maps points from [-1, 1] to [left, right].
std::vector<double> map_to(const std::vector<double>& points, double left, double right);
/// `count` equally spaced points from -1 to 1.
std::vector<double> equidistant(int count);

}  // namespace coppice
