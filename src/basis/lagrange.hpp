#pragma once

#include <vector>

#include "basis/matrix.hpp"
#include "basis/quadrature.hpp"

namespace coppice {

/// Maps the first `modes` Legendre coefficients to the values at `points`.
Matrix vandermonde(const std::vector<double>& points, int modes);

// Matrices that act on the values of a polynomial at `nodes`.

/// Maps the nodal values to the values at `points`.
Matrix interpolation_matrix(const std::vector<double>& nodes, const std::vector<double>& points);
/// Maps the nodal values to the derivative at the nodes.
Matrix derivative_matrix(const std::vector<double>& nodes);
/// Maps the nodal values to the integrals between successive `bounds`.
Matrix integration_matrix(const std::vector<double>& nodes, const std::vector<double>& bounds);
/// Maps the nodal values to the Legendre coefficients on [-1, 1].
Matrix modal_matrix(const std::vector<double>& nodes);

/// Maps the values at `nodes` of a polynomial that lives on [left, right] ⊂ [-1, 1] and is zero elsewhere, to
/// the values at `targets` of its L2 projection on [-1, 1]. `nodes` are in the coordinate of the part.
Matrix projection_matrix(const std::vector<double>& nodes, double left, double right,
                         const std::vector<double>& targets);

}  // namespace coppice
