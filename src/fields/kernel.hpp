#pragma once

// What the element kernels share: sizes known to the compiler, and small matrix products.

#include <array>
#include <utility>

#include "basis/reference_element.hpp"
#include "coppice/pack.hpp"

namespace coppice {

inline constexpr int kMaxPoints = kMaxDegree + 1;

/// A loop bound that the compiler knows, so that it unrolls the loop and keeps the values in registers.
template <int N>
struct Fixed {
  static constexpr int kCapacity = N;
  constexpr operator int() const { return N; }  // NOLINT(google-explicit-constructor)
};

/// A loop bound that is known only at run time. A kernel is written once, for both kinds.
template <int Capacity = kMaxPoints>
struct Variable {
  static constexpr int kCapacity = Capacity;
  int value;
  constexpr operator int() const {  // NOLINT(google-explicit-constructor)
    // Unless GCC knows that no loop over this bound is empty, it warns of values that are read but never
    // written.
    if (value < 1) __builtin_unreachable();
    return value;
  }
};

template <int N>
constexpr auto over_integration(Fixed<N> /*points*/) {
  return Fixed<over_integration_points(N)>{};
}

constexpr auto over_integration(Variable<> points) {
  return Variable<over_integration_points(kMaxPoints)>{over_integration_points(points)};
}

constexpr int int_power(int base, int exponent) {
  return exponent == 0 ? 1 : base * int_power(base, exponent - 1);
}

/// The size of a lattice with this many points along each of `Axes` axes.
template <int Axes, int N>
constexpr auto lattice_size(Fixed<N> /*points*/) {
  return Fixed<int_power(N, Axes)>{};
}

template <int Axes>
constexpr auto lattice_size(Variable<> points) {
  return Variable<int_power(kMaxPoints, Axes)>{int_power(points, Axes)};
}

/// Room for `Components` values at each of `Size` points.
template <class Size, int Components = 1>
using PointValues = std::array<Pack, static_cast<std::size_t>(Size::kCapacity) * Components>;

/// Calls `kernel(size)` with a Fixed size from First to Last, and with a Variable one for the rest.
template <int First, int Last, class Kernel>
void with_size(int size, Kernel&& kernel) {
#ifdef COPPICE_FEW_KERNELS  // for checks: both paths, in a fraction of the compile time
  constexpr int kCount = std::min(Last - First + 1, 2);
#else
  constexpr int kCount = Last - First + 1;
#endif
  const auto try_each = [&]<int... N>(std::integer_sequence<int, N...>) {
    return ((size == First + N && (kernel(Fixed<First + N>{}), true)) || ...);
  };
  if (!try_each(std::make_integer_sequence<int, kCount>{})) kernel(Variable<>{size});
}

/// with_size() for the points along one axis of an element. The degrees from 2 to kMaxCompiledDegree have
/// kernels of their own.
template <int Dim = 1, class Kernel>
void with_points(int points, Kernel&& kernel) {
  with_size<3, kMaxCompiledDegree[Dim - 1] + 1>(points, kernel);
}

/// Copies n values that lie `stride` apart.
template <class Size, class Stride>
[[gnu::always_inline]] inline PointValues<Size> load_line(Size n, const Pack* first, Stride stride) {
  PointValues<Size> values;
  for (int i = 0; i < n; ++i) values[i] = first[i * stride];
  return values;
}

/// Σ row[j] x[j]
template <class Entry, class Size>
[[gnu::always_inline]] inline Pack dot(const Entry* row, const Pack* x, Size size) {
  Pack sum = row[0] * x[0];
  for (int j = 1; j < size; ++j) sum += row[j] * x[j];
  return sum;
}

/// The even part of x, followed by its odd part in reverse: what the halves of a MirrorMatrix act on.
template <class Size>
[[gnu::always_inline]] inline void even_and_odd(Size size, const Pack* x, Pack* parts) {
  parts[size / 2] = x[size / 2];
  for (int j = 0; j < size / 2; ++j) {
    parts[j] = x[j] + x[size - 1 - j];
    parts[size - 1 - j] = x[j] - x[size - 1 - j];
  }
}

/// y = A x, from the entries of the halves of a MirrorMatrix. The two arrays may be the same.
template <int Parity, class Entry, class Rows, class Columns>
[[gnu::always_inline]] inline void multiply_halves(const Entry* row, Rows rows, Columns columns,
                                                   const Pack* x, Pack* y) {
  PointValues<Columns> parts;
  const int even_columns = (columns + 1) / 2;
  even_and_odd(columns, x, parts.data());

  for (int i = 0; i < (rows + 1) / 2; ++i, row += columns) {
    const Pack even = dot(row, parts.data(), even_columns);
    const Pack odd = dot(row + even_columns, parts.data() + even_columns, columns - even_columns);
    y[rows - 1 - i] = Parity > 0 ? even - odd : odd - even;
    y[i] = even + odd;
  }
}

template <int Parity, class Rows, class Columns>
[[gnu::always_inline]] inline void multiply(const MirrorMatrix<Parity>& a, Rows rows, Columns columns,
                                            const Pack* x, Pack* y) {
  multiply_halves<Parity>(a.halves.row(0), rows, columns, x, y);
}

}  // namespace coppice
