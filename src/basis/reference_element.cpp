#include "basis/reference_element.hpp"

#include <map>
#include <mutex>

#include "basis/lagrange.hpp"

namespace coppice {
namespace {

/// Maps a function's values at the nodes of `rule` to its integrals against the derivatives of the basis,
/// whose values at those nodes are `slopes`.
MirrorMatrix<-1> weak_form(const Matrix& slopes, const Rule& rule) {
  return mirror_matrix<-1>(
      tabulate(slopes.cols(), rule.size(), [&](int i, int q) { return slopes(q, i) * rule.weights[q]; }));
}

KernelMatrix stiffness_rows(const Matrix& d, const Rule& rule) {
  const int n = rule.size();
  Matrix rows((n + 1) * (n + 1) / 4, n);
  for (int j = 0, row = 0; j < n - j; ++j) {
    for (int i = j; i < n - j; ++i, ++row) {
      for (int k = 0; k < n; ++k) rows(row, k) = d(k, i) * rule.weights[k] * d(k, j);
    }
  }
  return mirror_halves(rows, rows.rows());
}

}  // namespace

ReferenceElement::ReferenceElement(int degree)
    : rule(lobatto(degree + 1)), modal(for_kernels(modal_matrix(rule.nodes))) {
  const Matrix d = derivative_matrix(rule.nodes);
  derivative = for_kernels(d);
  skew = for_kernels(tabulate(degree + 1, degree + 1, [&](int i, int j) {
    return d(j, i) * rule.weights[j] - rule.weights[i] * d(i, j);
  }));
  stiffness = stiffness_rows(d, rule);
  gradient = mirror_matrix<-1>(d);
  weak_derivative = weak_form(d, rule);

  const Rule& fine = lobatto(over_integration_points(degree + 1));
  const Matrix interpolation = interpolation_matrix(rule.nodes, fine.nodes);
  to_quadrature = mirror_matrix<1>(interpolation);
  weak_derivative_from_quadrature = weak_form(interpolation.lazyProduct(d), fine);
  const Matrix to_modes = tabulate(degree + 1, fine.size(), [&](int k, int q) {
    return (k + 0.5L) * fine.weights[q] * legendre(k, fine.nodes[q]);
  });
  from_quadrature = mirror_matrix<1>(vandermonde(rule.nodes, degree + 1).lazyProduct(to_modes));
}

const ReferenceElement& reference_element(int degree) {
  static std::mutex mutex;
  static std::map<int, ReferenceElement> elements;
  const std::scoped_lock lock(mutex);
  return elements.try_emplace(degree, degree).first->second;
}

}  // namespace coppice
