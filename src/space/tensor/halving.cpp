#include "space/tensor/halving.hpp"

#include "basis/lagrange.hpp"
#include "fields/kernel.hpp"

namespace coppice::tensor {
namespace {

/// `to_nodes` and `from_nodes` change the basis.
template <int Dim>
void set_halvings(const Rule& rule, const Matrix& to_nodes, const Matrix& from_nodes, bool at_nodes,
                  Halvings<Dim>& result) {
  const auto in_basis = [&](const Matrix& matrix) {
    return Matrix(from_nodes.lazyProduct(Matrix(matrix.lazyProduct(to_nodes))));
  };
  const Matrix interpolation = in_basis(interpolation_matrix(rule.nodes, map_to(rule.nodes, -1, 0)));
  const Matrix projection = in_basis(projection_matrix(rule.nodes, -1, 0, rule.nodes));
  result.interpolation = {for_kernels(interpolation), at_nodes};
  result.projection = {for_kernels(projection), at_nodes};
  result.loads_to_fine = {for_kernels(projection.transpose()), at_nodes};
  result.loads_to_coarse = {for_kernels(interpolation.transpose()), at_nodes};
}

template <class Size, class Stride>
[[gnu::always_inline]] inline PointValues<Size> load_in_basis(Size n, bool at_nodes, const Pack* first,
                                                              Stride stride) {
  const auto values = load_line(n, first, stride);
  auto parts = values;
  if (at_nodes) even_and_odd(n, values.data(), parts.data());
  return parts;
}

template <class Size, class Stride>
[[gnu::always_inline]] inline void store_from_basis(Size n, bool at_nodes, const Pack* parts, Pack* first,
                                                    Stride stride) {
  PointValues<Size> values;
  if (at_nodes) even_and_odd(n, parts, values.data());
  for (int i = 0; i < n; ++i) first[i * stride] = at_nodes ? values[i] : parts[i];
}

template <int Dim, class Size, class Stride>
[[gnu::noinline]] void split_line(Size n, const Halving<Dim>& map, Stride stride, const Pack* whole,
                                  Pack* lower, Pack* upper) {
  const int even = (n + 1) / 2;
  const bool at_nodes = map.at_nodes;
  const auto x = load_in_basis(n, at_nodes, whole, stride);
  PointValues<Size> below, above;
  const double* row = map.lower.row(0);
  for (int i = 0; i < n; ++i, row += n) {
    const Pack of_even = dot(row, x.data(), even), of_odd = dot(row + even, x.data() + even, n - even);
    below[i] = of_even + of_odd, above[i] = i < even ? of_even - of_odd : of_odd - of_even;
  }
  store_from_basis(n, at_nodes, below.data(), lower, stride);
  store_from_basis(n, at_nodes, above.data(), upper, stride);
}

template <int Dim, class Size, class Stride>
[[gnu::noinline]] void join_line(Size n, const Halving<Dim>& map, Stride stride, const Pack* lower,
                                 const Pack* upper, Pack* whole) {
  const int even = (n + 1) / 2;
  const bool at_nodes = map.at_nodes;
  const auto below = load_in_basis(n, at_nodes, lower, stride),
             above = load_in_basis(n, at_nodes, upper, stride);
  PointValues<Size> x, y;
  for (int j = 0; j < n; ++j) x[j] = j < even ? below[j] + above[j] : below[j] - above[j];
  for (int i = 0; i < even; ++i) y[i] = dot(map.lower.row(0) + i * n, x.data(), n);
  for (int j = 0; j < n; ++j) x[j] = j < even ? below[j] - above[j] : below[j] + above[j];
  for (int i = even; i < n; ++i) y[i] = dot(map.lower.row(0) + i * n, x.data(), n);
  store_from_basis(n, at_nodes, y.data(), whole, stride);
}

}  // namespace

template <int Dim>
void Halving<Dim>::to_fine(int count, const Pack* coarse, Pack* fine, int stride) const {
  with_points<Dim>(lower.rows, [&](auto n) {
    for (int first = 0; first < count; first += lattice_size<Dim - 1>(n)) {
      // The first axis fills the first two blocks. A second axis then splits each of these in place.
      for (int k = first; k < first + lattice_size<Dim - 1>(n); k += n)
        split_line(n, *this, Fixed<1>{}, coarse + k, fine + k, fine + stride + k);
      if constexpr (Dim == 3) {
        for (int k = 0; k < 2 * n; ++k) {
          Pack* line = fine + k / n * stride + first + k % n;
          split_line(n, *this, n, line, line, line + 2 * stride);
        }
      }
    }
  });
}

template <int Dim>
void Halving<Dim>::to_coarse(int count, const Pack* fine, int stride, Pack* coarse) const {
  with_points<Dim>(lower.rows, [&](auto n) {
    for (int first = 0; first < count; first += lattice_size<Dim - 1>(n)) {
      if constexpr (Dim == 2) {
        join_line(n, *this, Fixed<1>{}, fine + first, fine + stride + first, coarse + first);
      } else {
        PointValues<decltype(lattice_size<2>(n)), 2> halves;
        for (int k = 0; k < 2 * n; ++k) {
          const Pack* line = fine + k / n * stride + first + k % n;
          join_line(n, *this, n, line, line + 2 * stride, &halves[k / n * n * n + k % n]);
        }
        for (int k = 0; k < n * n; k += n)
          join_line(n, *this, Fixed<1>{}, &halves[k], &halves[n * n + k], coarse + first + k);
      }
    }
  });
}

template <int Dim>
Halvings<Dim>::Halvings(const Rule& rule) {
  const int last = rule.size() - 1;
  const Matrix undo_even_and_odd = tabulate(last + 1, last + 1, [&](int i, int j) {
    if (i == j) return 2 * i == last ? 1 : 2 * i < last ? 0.5 : -0.5;
    return i + j == last ? 0.5 : 0;
  });
  set_halvings(rule, undo_even_and_odd, undo_even_and_odd, true, *this);
}

template <int Dim>
Halvings<Dim>::Halvings(const Rule& rule, const KernelMatrix& functions) {
  const int n = rule.size();
  set_halvings(rule, tabulate(n, n, [&](int i, int k) { return functions(k, i); }),
               tabulate(n, n, [&](int k, int i) { return functions(k, i) * rule.weights[i]; }), false, *this);
}

template struct Halving<2>;
template struct Halving<3>;
template struct Halvings<2>;
template struct Halvings<3>;

}  // namespace coppice::tensor
