#include "space/tensor/lines.hpp"

namespace coppice::tensor {
namespace {

// The kernels below are functions of their own that take all by value. A Pack may alias anything, so
// whatever a lambda has captured by reference would be read again after each store.

template <int Dim, class Size>
[[gnu::noinline]] void differentiate_lines(Size n, int axis, int components, const Pack* matrix, Pack scale,
                                           const Pack* u, Pack* slope) {
  for (int c = 0; c < components; ++c, u += lattice_size<Dim>(n), slope += lattice_size<Dim>(n)) {
    for_each_line<Dim>(n, axis, [&](int /*line*/, int first, auto stride) __attribute__((always_inline)) {
      auto values = load_line(n, u + first, stride);
      multiply_halves<-1>(matrix, n, n, values.data(), values.data());
      for (int i = 0; i < n; ++i) slope[first + i * stride] = scale * values[i];
    });
  }
}

/// Fetches a block of memory into the cache bit by bit, while the lines keep the processor busy.
template <class Size>
[[gnu::always_inline]] inline void prefetch_next(Size n, const Pack*& ahead) {
  for (int i = 0; i < n; i += kPacksInCacheLine) __builtin_prefetch(ahead + i, 0, 2);
  ahead += n;
}

template <int Dim, class Size>
[[gnu::noinline]] void integrate_lines(Size n, int axis, int components, const Pack* matrix,
                                       const double* weights, Pack factor, const Pack* f, Pack* r,
                                       const WeakOptions& options) {
  auto [lower, upper] = options.ends;
  const Pack* ahead = options.ahead != nullptr ? options.ahead : r;
  const bool starts = options.starts;
  const Pack of_ends(options.factor_of_ends);
  for (int c = 0; c < components; ++c, f += lattice_size<Dim>(n), r += lattice_size<Dim>(n)) {
    for_each_line<Dim>(n, axis, [&](int line, int first, auto stride) __attribute__((always_inline)) {
      if (starts) prefetch_next(n, ahead);
      auto values = load_line(n, f + first, stride);
      multiply_halves<-1>(matrix, n, n, values.data(), values.data());
      if (lower != nullptr) values[0] += of_ends * *lower++, values[n - 1] -= of_ends * *upper++;
      const Pack weight = factor * weights[line];
      Pack* to = r + first;
      if (starts) {
        for (int i = 0; i < n; ++i) to[i * stride] = weight * values[i];
      } else {
        for (int i = 0; i < n; ++i) to[i * stride] = xsimd::fma(weight, values[i], to[i * stride]);
      }
    });
  }
}

/// Multiplies the vector of each component at each node by a matrix of the metric: with `ToDomain` by the one
/// whose columns are the ∇ξ_a, and otherwise by the one whose rows are the J∇ξ_a. The latter comes last in a
/// stage, and so fetches the vectors `ahead`.
template <int Dim, bool ToDomain>
[[gnu::noinline]] void transform_vectors(int points, int components, const Pack* vectors,
                                         const Pack* inverse_jacobian, const Pack* ahead,
                                         AlongAxes<Dim> values) {
  // The vectors of more nodes would push the batch's own values out of the cache.
  constexpr int kMaxPointsAhead = 128;
  for (int node = 0; node < points; ++node) {
    if (!ToDomain && points <= kMaxPointsAhead) prefetch_next(Fixed<Dim * Dim>{}, ahead);
    StateMatrix<Dim> matrix;
    for (int axis = 0; axis < Dim; ++axis) {
      for (int d = 0; d < Dim; ++d) {
        const Pack entry = vectors[(axis * Dim + d) * points + node];
        (ToDomain ? matrix[d][axis] : matrix[axis][d]) = ToDomain ? inverse_jacobian[node] * entry : entry;
      }
    }
    for (int c = 0, k = node; c < components; ++c, k += points) {
      State<Dim> vector;
      for (int column = 0; column < Dim; ++column) vector[column] = values[column][k];
      for (int row = 0; row < Dim; ++row) {
        Pack sum = matrix[row][0] * vector[0];
        for (int column = 1; column < Dim; ++column) sum += matrix[row][column] * vector[column];
        values[row][k] = sum;
      }
    }
  }
}

template <int Dim, class Size>
[[gnu::noinline]] void diffuse_lines(Size n, int axis, const TensorGrid<Dim>& grid, Pack factor,
                                     const Pack* viscosity, const Pack* u, Pack* r) {
  const Pack *gradient = grid.gradient.data(), *weak_derivative = grid.weak_derivative.data();
  const double* face_weights = grid.face_weights.data();
  const int components = grid.components;
  for_each_line<Dim>(n, axis, [&](int line, int first, auto stride) __attribute__((always_inline)) {
    auto weights = load_line(n, viscosity + first, stride);
    for (int i = 0; i < n; ++i) weights[i] *= factor * face_weights[line];
    for (int c = 0; c < components; ++c, first += lattice_size<Dim>(n)) {
      auto values = load_line(n, u + first, stride);
      multiply_halves<-1>(gradient, n, n, values.data(), values.data());
      for (int i = 0; i < n; ++i) values[i] *= weights[i];
      multiply_halves<-1>(weak_derivative, n, n, values.data(), values.data());
      for (int i = 0; i < n; ++i) r[first + i * stride] -= values[i];
    }
  });
}

}  // namespace

template <int Dim>
void take_slopes(const TensorGrid<Dim>& grid, int batch, int components, const Pack* u,
                 const AlongAxes<Dim>& slopes) {
  with_points<Dim>(grid.n, [&](auto n) __attribute__((always_inline)) {
#pragma GCC unroll 1
    for (int axis = 0; axis < Dim; ++axis)
      differentiate_lines<Dim>(n, axis, components, grid.gradient.data(),
                               grid.curved ? Pack(1) : grid.metric(batch).scales[axis], u, slopes[axis]);
  });
}

template <int Dim>
void to_gradient(const TensorGrid<Dim>& grid, int batch, int components, const AlongAxes<Dim>& slopes) {
  if (grid.curved)
    transform_vectors<Dim, true>(grid.points, components, grid.curved->vectors(batch, 0)[0],
                                 grid.curved->inverse_jacobian(batch), grid.curved->terms_after(batch),
                                 slopes);
}

template <int Dim>
void to_reference_axes(const TensorGrid<Dim>& grid, int batch, int components, const AlongAxes<Dim>& flux) {
  if (grid.curved)
    transform_vectors<Dim, false>(grid.points, components, grid.curved->vectors(batch, 0)[0], nullptr,
                                  grid.curved->terms_after(batch), flux);
}

template <int Dim>
void to_quadrature(const TensorGrid<Dim>& grid, int axis, int components, const Pack* u, Pack* values) {
  with_points<Dim>(grid.n, [&](auto n) {
    const auto q = over_integration(n);
    for (int c = 0; c < components; ++c, u += lattice_size<Dim>(n), values += lattice_size<Dim - 1>(n) * q) {
      for_each_line<Dim>(n, axis, [&](int line, int first, auto stride) {
        multiply(grid.element.to_quadrature, q, n, load_line(n, u + first, stride).data(), values + line * q);
      });
    }
  });
}

template <int Dim>
void add_weak_derivative(const TensorGrid<Dim>& grid, int axis, Pack factor, const Pack* f, Pack* r,
                         const WeakOptions& options) {
  with_points<Dim>(grid.n, [&](auto n) __attribute__((always_inline)) {
    integrate_lines<Dim>(n, axis, options.components > 0 ? options.components : grid.components,
                         grid.weak_derivative.data(), grid.face_weights.data(), factor, f, r, options);
  });
}

template <int Dim>
void add_end_fluxes(const TensorGrid<Dim>& grid, int axis, Pack factor, EndFluxes ends, Pack* r) {
  const int last = grid.degree * grid.stride(axis);
  for (int c = 0; c < grid.components; ++c, r += grid.points) {
    for (int line = 0; const int first : grid.nodes_on(lower_side(axis))) {
      const Pack weight = factor * grid.face_weights[line++];
      r[first] += weight * *ends[0]++;
      r[first + last] -= weight * *ends[1]++;
    }
  }
}

template <int Dim>
void add_weak_derivative_from_quadrature(const TensorGrid<Dim>& grid, int axis, Pack factor, const Pack* f,
                                         Pack* r) {
  const double* weights = grid.face_weights.data();
  with_points<Dim>(grid.n, [&](auto n) {
    const auto q = over_integration(n);
    for (int c = 0, count = grid.components; c < count;
         ++c, f += lattice_size<Dim - 1>(n) * q, r += lattice_size<Dim>(n)) {
      for_each_line<Dim>(n, axis, [&](int line, int first, auto stride) {
        PointValues<decltype(n)> values;
        multiply(grid.element.weak_derivative_from_quadrature, n, q, f + line * q, values.data());
        const Pack weight = factor * weights[line];
        for (int i = 0; i < n; ++i) r[first + i * stride] += weight * values[i];
      });
    }
  });
}

template <int Dim>
void subtract_stiffness(const TensorGrid<Dim>& grid, int batch, const Pack* viscosity, const Pack* u,
                        Pack* r) {
  thread_local std::vector<Pack> weighted;
  weighted.resize(grid.points);
  for (int axis = 0; axis < Dim; ++axis) {
    for (int k = 0; grid.curved && k < grid.points; ++k)
      weighted[k] = viscosity[k] * square_of<Dim>(grid.curved->vectors(batch, axis), k) *
                    grid.curved->inverse_jacobian(batch)[k];
    const Pack factor =
        grid.curved ? Pack(1) : grid.metric(batch).scales[axis] * grid.metric(batch).areas[axis];
    with_size<4, 6>(grid.n, [&](auto n) {  // shocks are solved at low degrees
      diffuse_lines<Dim>(n, axis, grid, factor, grid.curved ? weighted.data() : viscosity, u, r);
    });
  }
}

template <int Dim>
void last_modes_on_lines(const TensorGrid<Dim>& grid, const Pack* values, int count, Pack* modes) {
  std::fill_n(modes, count, Pack(0));
  const double* rows = grid.element.modal.row(grid.n - count);
  with_points<Dim>(grid.n, [&](auto n) {
    for (int axis = 0; axis < Dim; ++axis) {
      for (int line = 0, stride = grid.stride(axis); const int first : grid.nodes_on(lower_side(axis))) {
        const auto along = load_line(n, values + first, stride);
        const Pack weight(grid.face_weights[line++] / (1 << (Dim - 1)));
#pragma GCC unroll 1
        for (int k = 0; k < count; ++k) {
          const Pack mode = dot(rows + k * n, along.data(), n);
          modes[k] += weight * mode * mode;
        }
      }
    }
  });
  for (int k = 0; k < count; ++k) modes[k] = sqrt(modes[k]);
}

template void to_gradient<2>(const TensorGrid<2>&, int, int, const AlongAxes<2>&);
template void take_slopes<2>(const TensorGrid<2>&, int, int, const Pack*, const AlongAxes<2>&);
template void to_reference_axes<2>(const TensorGrid<2>&, int, int, const AlongAxes<2>&);
template void to_quadrature(const TensorGrid<2>&, int, int, const Pack*, Pack*);
template void add_weak_derivative(const TensorGrid<2>&, int, Pack, const Pack*, Pack*, const WeakOptions&);
template void add_end_fluxes(const TensorGrid<2>&, int, Pack, EndFluxes, Pack*);
template void last_modes_on_lines(const TensorGrid<2>&, const Pack*, int, Pack*);
template void add_weak_derivative_from_quadrature(const TensorGrid<2>&, int, Pack, const Pack*, Pack*);
template void subtract_stiffness(const TensorGrid<2>&, int, const Pack*, const Pack*, Pack*);

template void to_gradient<3>(const TensorGrid<3>&, int, int, const AlongAxes<3>&);
template void take_slopes<3>(const TensorGrid<3>&, int, int, const Pack*, const AlongAxes<3>&);
template void to_reference_axes<3>(const TensorGrid<3>&, int, int, const AlongAxes<3>&);
template void to_quadrature(const TensorGrid<3>&, int, int, const Pack*, Pack*);
template void add_weak_derivative(const TensorGrid<3>&, int, Pack, const Pack*, Pack*, const WeakOptions&);
template void add_end_fluxes(const TensorGrid<3>&, int, Pack, EndFluxes, Pack*);
template void last_modes_on_lines(const TensorGrid<3>&, const Pack*, int, Pack*);
template void add_weak_derivative_from_quadrature(const TensorGrid<3>&, int, Pack, const Pack*, Pack*);
template void subtract_stiffness(const TensorGrid<3>&, int, const Pack*, const Pack*, Pack*);

}  // namespace coppice::tensor
