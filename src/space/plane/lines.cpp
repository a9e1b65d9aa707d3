#include "space/plane/lines.hpp"

#include "fields/kernel.hpp"

namespace coppice::plane {
namespace {

/// Calls `visit(line, first, step)` for the lines of nodes along an axis of one component, with the step
/// between their points as a constant.
template <class Size, class Visit>
[[gnu::always_inline]] inline void for_each_line(Size n, int axis, Visit visit) {
  if (axis == 0) {
#pragma GCC unroll 1
    for (int line = 0, count = n; line < count; ++line) visit(line, line * n, Fixed<1>{});
  } else {
#pragma GCC unroll 1
    for (int line = 0, count = n; line < count; ++line) visit(line, line, n);
  }
}

template <class Size, class Step>
[[gnu::always_inline]] inline PointValues<Size> load_line(Size n, const Pack* first, Step step) {
  PointValues<Size> values;
  for (int i = 0; i < n; ++i) values[i] = first[i * step];
  return values;
}

}  // namespace

void differentiate(const PlaneGrid& grid, int axis, int components, const Pack* u, Pack* slope) {
  const Pack metric(grid.metric(axis));
  with_points(grid.n, [&](auto n) {
    for (int c = 0; c < components; ++c, u += n * n, slope += n * n) {
      for_each_line(n, axis, [&](int /*line*/, int first, auto step) {
        auto values = load_line(n, u + first, step);
        multiply(grid.element.gradient, n, n, values.data(), values.data());
        for (int i = 0; i < n; ++i) slope[first + i * step] = metric * values[i];
      });
    }
  });
}

void to_quadrature(const PlaneGrid& grid, int axis, const Pack* u, Pack* values) {
  with_points(grid.n, [&](auto n) {
    const auto q = over_integration(n);
    for (int c = 0, count = grid.components; c < count; ++c, u += n * n, values += n * q) {
      for_each_line(n, axis, [&](int line, int first, auto step) {
        multiply(grid.element.to_quadrature, q, n, load_line(n, u + first, step).data(), values + line * q);
      });
    }
  });
}

void add_weak_derivative(const PlaneGrid& grid, int axis, double factor, const Pack* f, Pack* r) {
  const double* weights = grid.element.rule.weights.data();
  factor *= grid.widths[1 - axis] / 2;
  with_points(grid.n, [&](auto n) {
    for (int c = 0, count = grid.components; c < count; ++c, f += n * n, r += n * n) {
      for_each_line(n, axis, [&](int line, int first, auto step) {
        auto values = load_line(n, f + first, step);
        multiply(grid.element.weak_derivative, n, n, values.data(), values.data());
        const Pack weight(factor * weights[line]);
        for (int i = 0; i < n; ++i) r[first + i * step] += weight * values[i];
      });
    }
  });
}

void add_weak_derivative_from_quadrature(const PlaneGrid& grid, int axis, const Pack* f, Pack* r) {
  const double* weights = grid.element.rule.weights.data();
  const double factor = grid.widths[1 - axis] / 2;
  with_points(grid.n, [&](auto n) {
    const auto q = over_integration(n);
    for (int c = 0, count = grid.components; c < count; ++c, f += n * q, r += n * n) {
      for_each_line(n, axis, [&](int line, int first, auto step) {
        PointValues<decltype(n)> values;
        multiply(grid.element.weak_derivative_from_quadrature, n, q, f + line * q, values.data());
        const Pack weight(factor * weights[line]);
        for (int i = 0; i < n; ++i) r[first + i * step] += weight * values[i];
      });
    }
  });
}

void subtract_stiffness(const PlaneGrid& grid, const Pack* viscosity, const Pack* u, Pack* r) {
  with_size<4, 6>(grid.n, [&](auto n) {  // shocks are solved at low degrees
    for (const int axis : {0, 1}) {
      const double factor = grid.metric(axis) * grid.widths[1 - axis] / 2;
      for_each_line(n, axis, [&](int line, int first, auto step) {
        auto weights = load_line(n, viscosity + first, step);
        for (int i = 0; i < n; ++i) weights[i] *= factor * grid.element.rule.weights[line];
        for (int c = 0, count = grid.components; c < count; ++c, first += n * n) {
          auto values = load_line(n, u + first, step);
          multiply(grid.element.gradient, n, n, values.data(), values.data());
          for (int i = 0; i < n; ++i) values[i] *= weights[i];
          multiply(grid.element.weak_derivative, n, n, values.data(), values.data());
          for (int i = 0; i < n; ++i) r[first + i * step] -= values[i];
        }
      });
    }
  });
}

void multiply_both_axes(const KernelMatrix& a, const Pack* from, std::vector<Pack>& halfway, Pack* to) {
  halfway.resize(a.entries.size());
  for (int j = 0; j < a.columns; ++j) {
    for (int i = 0; i < a.rows; ++i)
      halfway[i * a.columns + j] = dot(a.row(i), from + j * a.columns, a.columns);
  }
  for (int j = 0; j < a.rows; ++j) {
    for (int i = 0; i < a.rows; ++i) to[j * a.rows + i] = dot(a.row(j), &halfway[i * a.columns], a.columns);
  }
}

}  // namespace coppice::plane
