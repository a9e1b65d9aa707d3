#pragma once

#include <vector>

#include "basis/matrix.hpp"
#include "basis/quadrature.hpp"

namespace coppice {

/// A matrix that reversing both its rows and its columns multiplies by `Parity`, as all matrices between
/// symmetric nodes do. It acts on the even and the odd part of a vector separately, at half the cost.
template <int Parity>
struct MirrorMatrix {
  MirrorMatrix() = default;
  explicit MirrorMatrix(const Matrix& a)
      : halves(tabulate((a.rows() + 1) / 2, a.columns(), [&](int i, int j) {
          const int mirror = a.columns() - 1 - j;
          if (j == mirror) return a(i, j);
          return j < mirror ? (a(i, j) + a(i, mirror)) / 2 : (a(i, mirror) - a(i, j)) / 2;
        })) {}

  /// The upper rows. The left columns act on the even part, the right ones on the odd part.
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
  Matrix stiffness;   ///< row i (i + 1) / 2 + j, for j ≤ i, holds D_ki w_k D_kj for all k

  MirrorMatrix<-1> gradient;         ///< D
  MirrorMatrix<-1> weak_derivative;  ///< Dᵀ diag(w)
  MirrorMatrix<1> to_quadrature;     ///< to the points of over-integration
  MirrorMatrix<-1> weak_derivative_from_quadrature;
};

/// Computed once for each degree.
const ReferenceElement& reference_element(int degree);

}  // namespace coppice
