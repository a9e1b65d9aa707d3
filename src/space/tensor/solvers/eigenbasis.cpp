#include "space/tensor/solvers/eigenbasis.hpp"

#include <Eigen/Eigenvalues>

#include <cmath>
#include <numeric>

#include "space/tensor/lines.hpp"

namespace coppice::tensor {
namespace {

Eigen::MatrixXd element_matrix(const ReferenceElement& element, double penalty) {
  const int n = element.rule.size();
  const auto& slopes = element.derivative;
  Eigen::MatrixXd b = Eigen::MatrixXd::Zero(n, n);
  for (int i = 0; i < n; ++i) {
    for (int j = 0; j < n; ++j) {
      for (int k = 0; k < n; ++k) b(i, j) += slopes(k, i) * element.rule.weights[k] * slopes(k, j);
    }
  }
  if (penalty == 0) return b;
  for (const int end : {0, n - 1}) {
    b(end, end) += penalty;
    for (int i = 0; i < n; ++i) {
      const double term = (end == 0 ? -0.5 : 0.5) * slopes(end, i);
      b(end, i) -= term, b(i, end) -= term;
    }
  }
  return b;
}

template <class Size, class Stride>
[[gnu::always_inline]] inline void line_to_modes(const double* halves, Size n, Stride stride,
                                                 const Pack* values, Pack* modes) {
  const int even = (n + 1) / 2;
  PointValues<Size> parts;
  even_and_odd(n, load_line(n, values, stride).data(), parts.data());
  for (int k = 0; k < even; ++k) modes[k * stride] = dot(halves + k * n, parts.data(), even);
  for (int k = even; k < n; ++k)
    modes[k * stride] = dot(halves + k * n + even, parts.data() + even, n - even);
}

template <class Size, class Stride>
[[gnu::always_inline]] inline void modes_to_line(const double* halves, Size n, Stride stride,
                                                 const Pack* modes, Pack* values) {
  const int even = (n + 1) / 2;
  const PointValues<Size> line = load_line(n, modes, stride);
  for (int j = 0; j < even; ++j) {
    Pack sum = halves[j] * line[0];
    for (int k = 1; k < even; ++k) sum += halves[k * n + j] * line[k];
    Pack odd(0);
    for (int k = even; j < n / 2 && k < n; ++k) odd += halves[k * n + n - 1 - j] * line[k];
    values[(n - 1 - j) * stride] = sum - odd;
    values[j * stride] = sum + odd;
  }
}

/// Calls `transform(n, stride, from, to)` for every line along each axis in turn.
template <int Dim, class Transform>
void along_all_axes(int points, const Pack* from, Pack* to, Transform transform) {
  with_points<Dim>(points, [&](auto n) {
    for (int axis = 0; axis < Dim; ++axis, from = to)
      for_each_line<Dim>(n, axis, [&](int /*line*/, int first, auto stride) {
        transform(n, stride, from + first, to + first);
      });
  });
}

}  // namespace

/// The two modes that the penalty holds to the faces have almost the same eigenvalue, so the even and the odd
/// modes are computed separately.
template <int Dim>
Eigenbasis<Dim>::Eigenbasis(const ReferenceElement& element, double penalty)
    : n(element.rule.size()),
      penalty(penalty),
      halves{n, n, std::vector<double>(static_cast<std::size_t>(n) * n)},
      at_nodes{n, n} {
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
      const double* mode = &modes(0, k);
      at_nodes.entries.insert(at_nodes.entries.end(), mode, mode + n);
      end_slopes.push_back(std::inner_product(mode, mode + n, element.derivative.row(n - 1), 0.0));
      integrals.push_back(parity > 0 ? std::inner_product(weights.begin(), weights.end(), mode, 0.0) : 0);
    }
  }
  if (penalty == 0) eigenvalues[0] = 0;  // of the constant

  spectrum.resize(int_power(n, Dim));
  side_integrals.assign(int_power(n, Dim - 1), 1);
  for (int axis = 0, stride = 1; axis < Dim; ++axis, stride *= n) {
    for (int k = 0; k < std::ssize(spectrum); ++k) spectrum[k][axis] = eigenvalues[k / stride % n];
    for (int k = 0; axis + 1 < Dim && k < std::ssize(side_integrals); ++k)
      side_integrals[k] *= integrals[k / stride % n];
  }
}

template <int Dim>
void Eigenbasis<Dim>::to_modes(const Pack* values, Pack* modes) const {
  along_all_axes<Dim>(n, values, modes, [&](auto size, auto stride, const Pack* from, Pack* to) {
    line_to_modes(halves.row(0), size, stride, from, to);
  });
}

template <int Dim>
void Eigenbasis<Dim>::to_nodes(const Pack* modes, Pack* values) const {
  along_all_axes<Dim>(n, modes, values, [&](auto size, auto stride, const Pack* from, Pack* to) {
    modes_to_line(halves.row(0), size, stride, from, to);
  });
}

template <int Dim>
void Eigenbasis<Dim>::side_to_nodes(Pack* values) const {
  for (int axis = 0; axis + 1 < Dim; ++axis) {
    for (int line = 0; line < int_power(n, Dim - 2); ++line) {
      Pack* first = values + first_on_line<Dim - 1>(n, axis, line);
      modes_to_line(halves.row(0), Variable<>{n}, int_power(n, axis), first, first);
    }
  }
}

template struct Eigenbasis<2>;
template struct Eigenbasis<3>;

}  // namespace coppice::tensor
