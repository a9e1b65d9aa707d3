#include "space/tensor/lines.hpp"

namespace coppice::tensor {
namespace {

/// Multiplies each of `count` vectors by the matrix with the entries `entry(row, column)`.
template <int Dim, class Entry>
void transform_vectors(int count, const AlongAxes<Dim>& values, Entry entry) {
  for (int k = 0; k < count; ++k) {
    State<Dim> result;
    for (int row = 0; row < Dim; ++row) {
      result[row] = entry(row, 0) * values[0][k];
      for (int column = 1; column < Dim; ++column) result[row] += entry(row, column) * values[column][k];
    }
    for (int row = 0; row < Dim; ++row) values[row][k] = result[row];
  }
}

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
void differentiate(const TensorGrid<Dim>& grid, int batch, int axis, int components, const Pack* u,
                   Pack* slope) {
  with_points<Dim>(grid.n, [&](auto n) __attribute__((always_inline)) {
    differentiate_lines<Dim>(n, axis, components, grid.gradient.data(), grid.metric(batch).scales[axis], u,
                             slope);
  });
}

template <int Dim>
void to_domain_axes(const Metric<Dim>& metric, int count, const AlongAxes<Dim>& values) {
  if (!metric.is_cartesian)
    transform_vectors<Dim>(count, values, [&](int d, int axis) { return metric.normals[axis][d]; });
}

template <int Dim>
void to_normals(const Metric<Dim>& metric, int count, const AlongAxes<Dim>& values) {
  if (!metric.is_cartesian)
    transform_vectors<Dim>(count, values, [&](int axis, int d) { return metric.normals[axis][d]; });
}

template <int Dim>
void to_quadrature(const TensorGrid<Dim>& grid, int axis, const Pack* u, Pack* values) {
  with_points<Dim>(grid.n, [&](auto n) {
    const auto q = over_integration(n);
    for (int c = 0, count = grid.components; c < count;
         ++c, u += lattice_size<Dim>(n), values += lattice_size<Dim - 1>(n) * q) {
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
    integrate_lines<Dim>(n, axis, grid.components, grid.weak_derivative.data(), grid.face_weights.data(),
                         factor, f, r, options);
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
  with_size<4, 6>(grid.n, [&](auto n) {  // shocks are solved at low degrees
    for (int axis = 0; axis < Dim; ++axis) {
      const Pack factor = grid.metric(batch).scales[axis] * grid.metric(batch).areas[axis];
      diffuse_lines<Dim>(n, axis, grid, factor, viscosity, u, r);
    }
  });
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

template void differentiate(const TensorGrid<2>&, int, int, int, const Pack*, Pack*);
template void to_domain_axes<2>(const Metric<2>&, int, const AlongAxes<2>&);
template void to_normals<2>(const Metric<2>&, int, const AlongAxes<2>&);
template void to_quadrature(const TensorGrid<2>&, int, const Pack*, Pack*);
template void add_weak_derivative(const TensorGrid<2>&, int, Pack, const Pack*, Pack*, const WeakOptions&);
template void add_end_fluxes(const TensorGrid<2>&, int, Pack, EndFluxes, Pack*);
template void last_modes_on_lines(const TensorGrid<2>&, const Pack*, int, Pack*);
template void add_weak_derivative_from_quadrature(const TensorGrid<2>&, int, Pack, const Pack*, Pack*);
template void subtract_stiffness(const TensorGrid<2>&, int, const Pack*, const Pack*, Pack*);

template void differentiate(const TensorGrid<3>&, int, int, int, const Pack*, Pack*);
template void to_domain_axes<3>(const Metric<3>&, int, const AlongAxes<3>&);
template void to_normals<3>(const Metric<3>&, int, const AlongAxes<3>&);
template void to_quadrature(const TensorGrid<3>&, int, const Pack*, Pack*);
template void add_weak_derivative(const TensorGrid<3>&, int, Pack, const Pack*, Pack*, const WeakOptions&);
template void add_end_fluxes(const TensorGrid<3>&, int, Pack, EndFluxes, Pack*);
template void last_modes_on_lines(const TensorGrid<3>&, const Pack*, int, Pack*);
template void add_weak_derivative_from_quadrature(const TensorGrid<3>&, int, Pack, const Pack*, Pack*);
template void subtract_stiffness(const TensorGrid<3>&, int, const Pack*, const Pack*, Pack*);

}  // namespace coppice::tensor
