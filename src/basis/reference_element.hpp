#pragma once

#include <array>

#include "basis/kernel_matrix.hpp"
#include "basis/quadrature.hpp"

namespace coppice {

inline constexpr int kMaxDegree = 32;
/// The highest degree that has kernels of its own, in one, two and three dimensions. A tolerance chooses no
/// higher one. At a higher degree, a batch of hexahedra would outgrow the cache.
inline constexpr std::array kMaxCompiledDegree{12, 12, 9};

/// The size of the Lobatto rule of degree ⌈3P/2⌉, for an element with P + 1 points.
constexpr int over_integration_points(int points) { return (3 * (points - 1) + 1) / 2 + 1; }

/// The matrices of the spectral element of one degree on [-1, 1].
struct ReferenceElement {
  explicit ReferenceElement(int degree);

  const Rule& rule;         ///< Lobatto nodes and weights w
  KernelMatrix derivative;  ///< D
  KernelMatrix skew;        ///< Dᵀ diag(w) - diag(w) D
  KernelMatrix modal;       ///< nodal values to Legendre coefficients
  /// The products D_ki w_k D_kj, with a column for each k in the form of mirror_halves(). There is a row for
  /// each j ≤ i ≤ P - j, with i running fastest.
  KernelMatrix stiffness;

  MirrorMatrix<-1> gradient;         ///< D
  MirrorMatrix<-1> weak_derivative;  ///< Dᵀ diag(w)
  MirrorMatrix<1> to_quadrature;     ///< nodal values to values at the points of over-integration
  MirrorMatrix<-1> weak_derivative_from_quadrature;
  MirrorMatrix<1> from_quadrature;  ///< values at those points to the nodal values of their L2 projection
};

/// Computed once for each degree.
const ReferenceElement& reference_element(int degree);

}  // namespace coppice
