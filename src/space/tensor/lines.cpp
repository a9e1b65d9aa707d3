#include "space/tensor/lines.hpp"

namespace coppice::tensor {
namespace {

/// Multiplies each of `count` vectors by the matrix with the entries `entry(row, column)`.
template <int Dim, class Entry>
void transform_vectors(int count, const std::array<Pack*, Dim>& values, Entry entry) {
  for (int k = 0; k < count; ++k) {
    State<Dim> result;
    for (int row = 0; row < Dim; ++row) {
      result[row] = entry(row, 0) * values[0][k];
      for (int column = 1; column < Dim; ++column) result[row] += entry(row, column) * values[column][k];
    }
    for (int row = 0; row < Dim; ++row) values[row][k] = result[row];
  }
}

}  // namespace

template <int Dim>
void differentiate(const TensorGrid<Dim>& grid, int batch, int axis, int components, const Pack* u,
                   Pack* slope) {
  const Pack scale = grid.metric(batch).scales[axis];
  with_points(grid.n, [&](auto n) {
    for (int c = 0; c < components; ++c, u += lattice_size<Dim>(n), slope += lattice_size<Dim>(n)) {
      for_each_line<Dim>(n, axis, [&](int /*line*/, int first, auto stride) {
        auto values = load_line(n, u + first, stride);
        multiply(grid.element.gradient, n, n, values.data(), values.data());
        for (int i = 0; i < n; ++i) slope[first + i * stride] = scale * values[i];
      });
    }
  });
}

template <int Dim>
void to_domain_axes(const Metric<Dim>& metric, int count, const std::array<Pack*, Dim>& values) {
  if (!metric.is_cartesian)
    transform_vectors<Dim>(count, values, [&](int d, int axis) { return metric.normals[axis][d]; });
}

template <int Dim>
void to_normals(const Metric<Dim>& metric, int count, const std::array<Pack*, Dim>& values) {
  if (!metric.is_cartesian)
    transform_vectors<Dim>(count, values, [&](int axis, int d) { return metric.normals[axis][d]; });
}

template <int Dim>
void to_quadrature(const TensorGrid<Dim>& grid, int axis, const Pack* u, Pack* values) {
  with_points(grid.n, [&](auto n) {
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
void add_weak_derivative(const TensorGrid<Dim>& grid, int axis, Pack factor, const Pack* f, Pack* r) {
  const double* weights = grid.face_weights.data();
  with_points(grid.n, [&](auto n) {
    for (int c = 0, count = grid.components; c < count;
         ++c, f += lattice_size<Dim>(n), r += lattice_size<Dim>(n)) {
      for_each_line<Dim>(n, axis, [&](int line, int first, auto stride) {
        auto values = load_line(n, f + first, stride);
        multiply(grid.element.weak_derivative, n, n, values.data(), values.data());
        const Pack weight = factor * weights[line];
        for (int i = 0; i < n; ++i) r[first + i * stride] += weight * values[i];
      });
    }
  });
}

template <int Dim>
void add_weak_derivative_from_quadrature(const TensorGrid<Dim>& grid, int axis, Pack factor, const Pack* f,
                                         Pack* r) {
  const double* weights = grid.face_weights.data();
  with_points(grid.n, [&](auto n) {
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
      for_each_line<Dim>(n, axis, [&](int line, int first, auto stride) {
        auto weights = load_line(n, viscosity + first, stride);
        for (int i = 0; i < n; ++i) weights[i] *= factor * grid.face_weights[line];
        for (int c = 0, count = grid.components; c < count; ++c, first += lattice_size<Dim>(n)) {
          auto values = load_line(n, u + first, stride);
          multiply(grid.element.gradient, n, n, values.data(), values.data());
          for (int i = 0; i < n; ++i) values[i] *= weights[i];
          multiply(grid.element.weak_derivative, n, n, values.data(), values.data());
          for (int i = 0; i < n; ++i) r[first + i * stride] -= values[i];
        }
      });
    }
  });
}

template void differentiate(const TensorGrid<2>&, int, int, int, const Pack*, Pack*);
template void to_domain_axes<2>(const Metric<2>&, int, const std::array<Pack*, 2>&);
template void to_normals<2>(const Metric<2>&, int, const std::array<Pack*, 2>&);
template void to_quadrature(const TensorGrid<2>&, int, const Pack*, Pack*);
template void add_weak_derivative(const TensorGrid<2>&, int, Pack, const Pack*, Pack*);
template void add_weak_derivative_from_quadrature(const TensorGrid<2>&, int, Pack, const Pack*, Pack*);
template void subtract_stiffness(const TensorGrid<2>&, int, const Pack*, const Pack*, Pack*);

}  // namespace coppice::tensor
