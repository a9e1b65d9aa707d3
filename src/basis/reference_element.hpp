#pragma once

#include <vector>

#include "basis/matrix.hpp"
#include "basis/quadrature.hpp"

namespace coppice {

/// The first rows of a matrix, with left columns that act on the even part of a vector and right ones that
/// act on its odd part.
Matrix mirror_halves(const Matrix& a, int rows);

/// A matrix that reversing both its rows and its columns multiplies by `Parity`, as all matrices between
/// symmetric nodes do. It acts on the even and the odd part of a vector separately, at half the cost.
template <int Parity>
struct MirrorMatrix {
  MirrorMatrix() = default;
  explicit MirrorMatrix(const Matrix& a) : halves(mirror_halves(a, (a.rows() + 1) / 2)) {}

  Matrix halves;
};

/// The size of the Lobatto rule of degree ⌈3P/2⌉, for an element with P + 1 points.
constexpr int over_integration_points(int points) { return (3 * (points - 1) + 1) / 2 + 1; }

/// The matrices of the spectral element of one degree on [-1, 1].
struct ReferenceElement {
  explicit ReferenceElement(int degree);

  const Rule& rule;   ///< Lobatto nodes and weights w
  Matrix derivative;  ///< D
  Matrix modal;       ///< nodal values to Legendre coefficients
  Matrix half_means;  ///< nodal values to the means on [-1, 0] and [0, 1]
  /// In mirror halves, D_ki w_k D_kj for all k. A row for each j ≤ i ≤ P - j, with i running fastest.
  Matrix stiffness;

  MirrorMatrix<-1> gradient;         ///< D
  MirrorMatrix<-1> weak_derivative;  ///< Dᵀ diag(w)
  MirrorMatrix<1> to_quadrature;     ///< to the points of over-integration
  MirrorMatrix<-1> weak_derivative_from_quadrature;
};

/// Computed once for each degree.
const ReferenceElement& reference_element(int degree);

}  // namespace coppice
