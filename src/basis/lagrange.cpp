#include "basis/lagrange.hpp"

#include <Eigen/LU>

namespace coppice {
namespace {

int count(const std::vector<double>& points) { return static_cast<int>(points.size()); }

/// The product of x - x_k over all nodes but the j-th.
long double node_product(const std::vector<double>& nodes, int j, long double x) {
  long double product = 1;
  for (int k = 0; k < count(nodes); ++k) product *= k == j ? 1 : x - nodes[k];
  return product;
}

std::vector<long double> products_at_nodes(const std::vector<double>& nodes) {
  std::vector<long double> products(nodes.size());
  for (int j = 0; j < count(nodes); ++j) products[j] = node_product(nodes, j, nodes[j]);
  return products;
}

}  // namespace

Matrix vandermonde(const std::vector<double>& points, int modes) {
  return tabulate(count(points), modes, [&](int i, int k) { return legendre(k, points[i]); });
}

Matrix interpolation_matrix(const std::vector<double>& nodes, const std::vector<double>& points) {
  const std::vector<long double> at_nodes = products_at_nodes(nodes);
  return tabulate(count(points), count(nodes),
                  [&](int i, int j) { return node_product(nodes, j, points[i]) / at_nodes[j]; });
}

Matrix derivative_matrix(const std::vector<double>& nodes) {
  const std::vector<long double> at_nodes = products_at_nodes(nodes);
  const auto gap = [&](int i, int j) { return static_cast<long double>(nodes[i]) - nodes[j]; };
  return tabulate(count(nodes), count(nodes), [&](int i, int j) {
    if (i != j) return at_nodes[i] / at_nodes[j] / gap(i, j);
    long double sum = 0;
    for (int k = 0; k < count(nodes); ++k) sum += k == i ? 0 : 1 / gap(i, k);
    return sum;
  });
}

Matrix integration_matrix(const std::vector<double>& nodes, const std::vector<double>& bounds) {
  const Rule& rule = gauss(count(nodes) / 2 + 1);
  const Matrix weights = tabulate(1, rule.size(), [&](int, int q) { return rule.weights[q] / 2; });
  Matrix integrals(count(bounds) - 1, count(nodes));
  for (int m = 0; m < integrals.rows(); ++m) {
    const Matrix values = interpolation_matrix(nodes, map_to(rule.nodes, bounds[m], bounds[m + 1]));
    integrals.row(m) = weights.lazyProduct(values) * (bounds[m + 1] - bounds[m]);
  }
  return integrals;
}

Matrix modal_matrix(const std::vector<double>& nodes) { return vandermonde(nodes, count(nodes)).inverse(); }

Matrix projection_matrix(const std::vector<double>& nodes, double left, double right,
                         const std::vector<double>& targets) {
  const Rule& rule = gauss((count(nodes) + count(targets)) / 2);
  const Matrix modes = vandermonde(map_to(rule.nodes, left, right), count(targets));
  const Matrix moments = tabulate(count(targets), rule.size(), [&](int k, int q) {
    return (k + 0.5L) * (right - left) / 2 * rule.weights[q] * modes(q, k);
  });
  const Matrix to_modes = moments.lazyProduct(interpolation_matrix(nodes, rule.nodes));
  return vandermonde(targets, count(targets)).lazyProduct(to_modes);
}

}  // namespace coppice
