#include "basis/lagrange.hpp"

#include "basis/quadrature.hpp"

namespace coppice {
namespace {

int count(const std::vector<double>& points) { return static_cast<int>(points.size()); }

/// The product of x - x_k over all nodes but the j-th.
long double node_product(const std::vector<double>& nodes, int j, long double x) {
  long double product = 1;
  for (int k = 0; k < count(nodes); ++k) product *= k == j ? 1 : x - nodes[k];
  return product;
}

Matrix vandermonde(const std::vector<double>& points, int modes) {
  return tabulate(count(points), modes,
                  [&](int i, int k) { return static_cast<double>(legendre(k, points[i])); });
}

}  // namespace

Matrix interpolation_matrix(const std::vector<double>& nodes, const std::vector<double>& points) {
  return tabulate(count(points), count(nodes), [&](int i, int j) {
    return static_cast<double>(node_product(nodes, j, points[i]) / node_product(nodes, j, nodes[j]));
  });
}

Matrix derivative_matrix(const std::vector<double>& nodes) {
  const auto gap = [&](int i, int j) { return static_cast<long double>(nodes[i]) - nodes[j]; };
  return tabulate(count(nodes), count(nodes), [&](int i, int j) {
    if (i != j) {
      return static_cast<double>(node_product(nodes, i, nodes[i]) / node_product(nodes, j, nodes[j]) /
                                 gap(i, j));
    }
    long double sum = 0;
    for (int k = 0; k < count(nodes); ++k) sum += k == i ? 0 : 1 / gap(i, k);
    return static_cast<double>(sum);
  });
}

Matrix integration_matrix(const std::vector<double>& nodes, const std::vector<double>& bounds) {
  const Rule& rule = gauss(count(nodes) / 2 + 1);
  Matrix integrals(count(bounds) - 1, count(nodes));
  for (int m = 0; m < integrals.rows(); ++m) {
    const Matrix values = interpolation_matrix(nodes, map_to(rule.nodes, bounds[m], bounds[m + 1]));
    for (int j = 0; j < count(nodes); ++j) {
      for (int q = 0; q < rule.size(); ++q) integrals(m, j) += rule.weights[q] * values(q, j);
      integrals(m, j) *= (bounds[m + 1] - bounds[m]) / 2;
    }
  }
  return integrals;
}

Matrix modal_matrix(const std::vector<double>& nodes) { return inverse(vandermonde(nodes, count(nodes))); }

Matrix projection_matrix(const std::vector<double>& nodes, double left, double right,
                         const std::vector<double>& targets) {
  const Rule& rule = gauss((count(nodes) + count(targets)) / 2);
  const Matrix modes = vandermonde(map_to(rule.nodes, left, right), count(targets));
  const Matrix moments = tabulate(count(targets), rule.size(), [&](int k, int q) {
    return (k + 0.5) * (right - left) / 2 * rule.weights[q] * modes(q, k);
  });
  return vandermonde(targets, count(targets)) * moments * interpolation_matrix(nodes, rule.nodes);
}

std::vector<double> map_to(const std::vector<double>& points, double left, double right) {
  std::vector<double> mapped = points;
  for (double& x : mapped) x = (left + right) / 2 + x * (right - left) / 2;
  return mapped;
}

std::vector<double> equidistant(int count) {
  std::vector<double> points(count);
  for (int i = 0; i < count; ++i) points[i] = (2.0 * i - (count - 1)) / (count - 1);
  return points;
}

}  // namespace coppice
