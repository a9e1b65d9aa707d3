#pragma once

#include "space/plane/plane_grid.hpp"

namespace coppice::plane {

// The sum-factorised products of one batch: each applies a matrix of the reference interval to all lines of
// nodes along one axis, for all components. Values at the Q points of over-integration lie line by line,
// whatever the axis.

/// slope = ∂u / ∂x along that axis
void differentiate(const PlaneGrid& grid, int axis, int components, const Pack* u, Pack* slope);
void to_quadrature(const PlaneGrid& grid, int axis, const Pack* u, Pack* values);

/// r += factor ∫ f ∂φ / ∂x, for f at the nodes
void add_weak_derivative(const PlaneGrid& grid, int axis, double factor, const Pack* f, Pack* r);
/// r += ∫ f ∂φ / ∂x, for f at the points of over-integration
void add_weak_derivative_from_quadrature(const PlaneGrid& grid, int axis, const Pack* f, Pack* r);
/// r -= ∫ ν ∇u·∇φ, for one ν at each node
void subtract_stiffness(const PlaneGrid& grid, const Pack* viscosity, const Pack* u, Pack* r);

/// to = (A ⊗ A) from, for one component and any matrix. `halfway` is scratch.
void multiply_both_axes(const KernelMatrix& a, const Pack* from, std::vector<Pack>& halfway, Pack* to);

}  // namespace coppice::plane
