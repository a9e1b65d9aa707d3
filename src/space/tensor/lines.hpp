#pragma once

// The sum-factorised products of one batch. Each applies a matrix of the reference interval to all lines of
// nodes along one axis, for all components. Values at the Q points of over-integration lie line by line,
// whatever the axis.

#include <numeric>
#include <vector>

#include "fields/kernel.hpp"
#include "space/tensor/tensor_grid.hpp"

namespace coppice::tensor {

/// The first node of a line along an axis. It is Grid::node_on() for the lower side, without a table.
template <int Dim>
[[gnu::always_inline]] inline int first_on_line(int n, int axis, int line) {
  return axis == 0 ? line * n : axis == Dim - 1 ? line : line % n + line / n * n * n;
}

/// Calls `visit(line, first, stride)` for the lines of nodes along an axis of one component. The stride is a
/// constant wherever n is one.
template <int Dim, class Size, class Visit>
[[gnu::always_inline]] inline void for_each_line(Size n, int axis, Visit visit) {
  const auto along = [&](int of, auto stride) __attribute__((always_inline)) {
#pragma GCC unroll 1
    for (int line = 0, count = lattice_size<Dim - 1>(n); line < count; ++line)
      visit(line, first_on_line<Dim>(n, of, line), stride);
  };
  if (axis == 0) return along(0, Fixed<1>{});
  if constexpr (Dim == 3) {
    if (axis == 2) return along(2, lattice_size<2>(n));
  }
  along(1, n);
}

/// Writes the derivatives of u along the axes of a box, or along the reference axes of a curved element.
template <int Dim>
void take_slopes(const TensorGrid<Dim>& grid, int batch, int components, const Pack* u,
                 const AlongAxes<Dim>& slopes);

/// Replaces such slopes by the Cartesian components of the gradient. On boxes the two are the same.
template <int Dim>
void to_gradient(const TensorGrid<Dim>& grid, int batch, int components, const AlongAxes<Dim>& slopes);

template <int Dim>
void take_gradient(const TensorGrid<Dim>& grid, int batch, int components, const Pack* u,
                   const AlongAxes<Dim>& gradient) {
  take_slopes<Dim>(grid, batch, components, u, gradient);
  to_gradient<Dim>(grid, batch, components, gradient);
}

/// Replaces the Cartesian components of a flux at the nodes by its fluxes along the reference axes. On boxes
/// the two are the same.
template <int Dim>
void to_reference_axes(const TensorGrid<Dim>& grid, int batch, int components, const AlongAxes<Dim>& flux);

template <int Dim>
void to_quadrature(const TensorGrid<Dim>& grid, int axis, int components, const Pack* u, Pack* values);

/// The Cartesian components of a flux at the nodes of a batch, which are `factor` times the values. A factor
/// of 0 stands for no flux.
template <int Dim>
struct NodalFlux {
  AlongAxes<Dim> values{};
  double factor = 0;
};

/// The numerical fluxes along the normal of an axis, on its lower and its upper side, by component and face
/// point.
using EndFluxes = std::array<const Pack*, 2>;

struct WeakOptions {
  bool starts = false;  ///< r begins at 0
  EndFluxes ends{};     ///< if they are given, their term of the weak form comes along
  /// If r starts, this batch of a solution is fetched into the cache meanwhile.
  const Pack* ahead = nullptr;
  double factor_of_ends = 1;  ///< relative to that of f
  int components = 0;         ///< if they are not all of the grid's
};

/// r += factor ∫ f ∂φ / ∂ξ over the reference element, for f at the nodes
template <int Dim>
void add_weak_derivative(const TensorGrid<Dim>& grid, int axis, Pack factor, const Pack* f, Pack* r,
                         const WeakOptions& options);
/// r -= ∫ F·∇φ, which uses up the values of F. If `starts` is set, r begins at 0.
template <int Dim>
void subtract_weak_divergence(const TensorGrid<Dim>& grid, int batch, const NodalFlux<Dim>& flux, Pack* r,
                              bool starts = false) {
  to_reference_axes<Dim>(grid, batch, grid.components, flux.values);
  for (int axis = 0; axis < Dim; ++axis)
    add_weak_derivative(grid, axis, -flux.factor * grid.metric(batch).areas[axis], flux.values[axis], r,
                        {starts && axis == 0});
}
/// Adds the term of the `ends` alone.
template <int Dim>
void add_end_fluxes(const TensorGrid<Dim>& grid, int axis, Pack factor, EndFluxes ends, Pack* r);

/// r += factor ∫ f ∂φ / ∂ξ over the reference element, for f at the points of over-integration
template <int Dim>
void add_weak_derivative_from_quadrature(const TensorGrid<Dim>& grid, int axis, Pack factor, const Pack* f,
                                         Pack* r);

/// r -= ∫ ν ∇u·∇φ, for one ν at each node. On a curved element it leaves out the products of slopes along
/// different axes.
template <int Dim>
void subtract_stiffness(const TensorGrid<Dim>& grid, int batch, const Pack* viscosity, const Pack* u,
                        Pack* r);

/// Does the work of Grid::last_modes().
template <int Dim>
void last_modes_on_lines(const TensorGrid<Dim>& grid, const Pack* values, int count, Pack* modes);

/// Applies any matrix along each of the first `axes` axes of a lattice of values.
template <class Value>
std::vector<Value> multiply_along_axes(const KernelMatrix& a, int axes, std::vector<Value> values) {
  for (int axis = 0; axis < axes; ++axis) {
    const int lines = static_cast<int>(values.size()) / a.columns;
    std::vector<Value> turned(static_cast<std::size_t>(lines) * a.rows);
    for (int line = 0; line < lines; ++line) {
      for (int i = 0; i < a.rows; ++i)
        turned[i * lines + line] =
            std::inner_product(a.row(i), a.row(i) + a.columns, &values[line * a.columns], Value(0));
    }
    values = std::move(turned);
  }
  return values;
}

}  // namespace coppice::tensor
