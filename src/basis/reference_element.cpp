#include "basis/reference_element.hpp"

#include <map>
#include <mutex>

#include "basis/lagrange.hpp"

namespace coppice {
namespace {

/// From a function's values at the nodes of `rule` to its integrals against the derivatives of the basis.
Matrix weak_form(const Matrix& derivative_at_nodes, const Rule& rule) {
  return tabulate(derivative_at_nodes.columns(), rule.size(),
                  [&](int i, int q) { return derivative_at_nodes(q, i) * rule.weights[q]; });
}

Matrix stiffness_table(const Matrix& d, const Rule& rule) {
  const int n = rule.size();
  Matrix table((n + 1) * (n + 1) / 4, n);
  for (int j = 0, row = 0; j < n - j; ++j) {
    for (int i = j; i < n - j; ++i, ++row) {
      for (int k = 0; k < n; ++k) table(row, k) = d(k, i) * rule.weights[k] * d(k, j);
    }
  }
  return mirror_halves(table, table.rows());
}

}  // namespace

Matrix mirror_halves(const Matrix& a, int rows) {
  return tabulate(rows, a.columns(), [&](int i, int j) {
    const int mirror = a.columns() - 1 - j;
    if (j == mirror) return a(i, j);
    return j < mirror ? (a(i, j) + a(i, mirror)) / 2 : (a(i, mirror) - a(i, j)) / 2;
  });
}

ReferenceElement::ReferenceElement(int degree)
    : rule(lobatto(degree + 1)),
      derivative(derivative_matrix(rule.nodes)),
      modal(modal_matrix(rule.nodes)),
      half_means(integration_matrix(rule.nodes, {-1, 0, 1})),
      stiffness(stiffness_table(derivative, rule)),
      gradient(derivative),
      weak_derivative(weak_form(derivative, rule)) {
  const Rule& fine = lobatto(over_integration_points(degree + 1));
  const Matrix interpolation = interpolation_matrix(rule.nodes, fine.nodes);
  to_quadrature = MirrorMatrix<1>(interpolation);
  weak_derivative_from_quadrature = MirrorMatrix<-1>(weak_form(interpolation * derivative, fine));
}

const ReferenceElement& reference_element(int degree) {
  static std::mutex mutex;
  static std::map<int, ReferenceElement> elements;
  const std::scoped_lock lock(mutex);
  return elements.try_emplace(degree, degree).first->second;
}

}  // namespace coppice
