#include "space/plane/solvers/eigenbasis.hpp"

#include <Eigen/Eigenvalues>

#include <cmath>
#include <numeric>

#include "fields/kernel.hpp"

namespace coppice::plane {
namespace {

Eigen::MatrixXd element_matrix(const ReferenceElement& element, double penalty) {
  const int n = element.rule.size();
  Eigen::MatrixXd b = Eigen::MatrixXd::Zero(n, n);
  for (int i = 0; i < n; ++i) {
    for (int j = 0; j < n; ++j) {
      for (int k = 0; k < n; ++k)
        b(i, j) += element.derivative(k, i) * element.rule.weights[k] * element.derivative(k, j);
    }
  }
  if (penalty == 0) return b;
  for (const int end : {0, n - 1}) {
    b(end, end) += penalty;
    for (int i = 0; i < n; ++i) {
      const double term = (end == 0 ? -0.5 : 0.5) * element.derivative(end, i);
      b(end, i) -= term, b(i, end) -= term;
    }
  }
  return b;
}

template <class Size, class Step>
[[gnu::always_inline]] inline void line_to_modes(const double* halves, Size n, Step step, const Pack* values,
                                                 Pack* modes) {
  const int even = (n + 1) / 2;
  PointValues<Size> line;
  PointValues<Size> parts;
  for (int i = 0; i < n; ++i) line[i] = values[i * step];
  even_and_odd(n, line.data(), parts.data());
  for (int k = 0; k < even; ++k) modes[k * step] = dot(halves + k * n, parts.data(), even);
  for (int k = even; k < n; ++k) modes[k * step] = dot(halves + k * n + even, parts.data() + even, n - even);
}

template <class Size, class Step>
[[gnu::always_inline]] inline void modes_to_line(const double* halves, Size n, Step step, const Pack* modes,
                                                 Pack* values) {
  const int even = (n + 1) / 2;
  PointValues<Size> line;
  for (int k = 0; k < n; ++k) line[k] = modes[k * step];
  for (int j = 0; j < even; ++j) {
    Pack sum = halves[j] * line[0];
    for (int k = 1; k < even; ++k) sum += halves[k * n + j] * line[k];
    Pack odd(0);
    for (int k = even; j < n / 2 && k < n; ++k) odd += halves[k * n + n - 1 - j] * line[k];
    values[(n - 1 - j) * step] = sum - odd;
    values[j * step] = sum + odd;
  }
}

}  // namespace

/// The two modes that the penalty holds to the faces have almost the same eigenvalue, so each parity is
/// solved by itself.
Eigenbasis::Eigenbasis(const ReferenceElement& element, double penalty)
    : n(element.rule.size()),
      penalty(penalty),
      halves{n, n, std::vector<double>(static_cast<std::size_t>(n) * n)} {
  const Eigen::MatrixXd b = element_matrix(element, penalty);
  const std::vector<double>& weights = element.rule.weights;
  for (const double parity : {1.0, -1.0}) {
    const int count = parity > 0 ? (n + 1) / 2 : n / 2;
    Eigen::MatrixXd basis = Eigen::MatrixXd::Zero(n, count);
    for (int j = 0; j < count; ++j) {
      basis(j, j) = 1 / std::sqrt((2 * j + 1 == n ? 1 : 2) * weights[j]);
      basis(n - 1 - j, j) = parity * basis(j, j);
    }
    const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver(
        basis.transpose().lazyProduct(b).lazyProduct(basis));
    const Eigen::MatrixXd modes = basis.lazyProduct(solver.eigenvectors());
    for (int k = 0; k < count; ++k) {
      for (int j = 0; j < count; ++j)
        halves.entries[eigenvalues.size() * n + (parity > 0 ? j : n - 1 - j)] = modes(j, k);
      eigenvalues.push_back(solver.eigenvalues()(k));
      end_values.push_back(modes(n - 1, k));
      end_slopes.push_back(
          std::inner_product(&modes(0, k), &modes(0, k) + n, element.derivative.row(n - 1), 0.0));
      integrals.push_back(parity > 0 ? std::inner_product(weights.begin(), weights.end(), &modes(0, k), 0.0)
                                     : 0);
    }
  }
  if (penalty == 0) eigenvalues[0] = 0;  // of the constant
}

void Eigenbasis::to_modes(const Pack* values, Pack* modes) const {
  with_points(n, [&](auto size) {
#pragma GCC unroll 1
    for (int j = 0, count = size; j < count; ++j)
      line_to_modes(halves.row(0), size, Fixed<1>{}, values + j * size, modes + j * size);
#pragma GCC unroll 1
    for (int i = 0, count = size; i < count; ++i)
      line_to_modes(halves.row(0), size, size, modes + i, modes + i);
  });
}

void Eigenbasis::to_nodes(const Pack* modes, Pack* values) const {
  with_points(n, [&](auto size) {
#pragma GCC unroll 1
    for (int j = 0, count = size; j < count; ++j)
      modes_to_line(halves.row(0), size, Fixed<1>{}, modes + j * size, values + j * size);
#pragma GCC unroll 1
    for (int i = 0, count = size; i < count; ++i)
      modes_to_line(halves.row(0), size, size, values + i, values + i);
  });
}

void Eigenbasis::line_to_nodes(const Pack* modes, Pack* values) const {
  modes_to_line(halves.row(0), Variable<>{n}, Fixed<1>{}, modes, values);
}

}  // namespace coppice::plane
