#pragma once

#include <array>
#include <type_traits>

#include "fields/lanes.hpp"

namespace coppice {

/// A matrix of fixed size whose entries are numbers or packs: one matrix to a lane.
template <class T, int Rows, int Columns = Rows>
struct SmallMatrix {
  std::array<T, static_cast<std::size_t>(Rows) * Columns> entries;

  /// The matrix with entries `entry(row, column)`.
  template <class Entry>
  [[gnu::always_inline]] static SmallMatrix from(Entry entry) {
    SmallMatrix matrix;
    for (int i = 0; i < Rows; ++i) {
      for (int j = 0; j < Columns; ++j) matrix(i, j) = entry(i, j);
    }
    return matrix;
  }
  static SmallMatrix zero() {
    return from([](int, int) { return T(0); });
  }
  static SmallMatrix identity(const T& factor = T(1)) {
    return from([&](int i, int j) { return i == j ? factor : T(0); });
  }

  T& operator()(int i, int j = 0) { return entries[i * Columns + j]; }
  const T& operator()(int i, int j = 0) const { return entries[i * Columns + j]; }

  friend SmallMatrix operator+(const SmallMatrix& a, const SmallMatrix& b) {
    return from([&](int i, int j) { return a(i, j) + b(i, j); });
  }
  friend SmallMatrix operator-(const SmallMatrix& a, const SmallMatrix& b) {
    return from([&](int i, int j) { return a(i, j) - b(i, j); });
  }
  friend SmallMatrix operator*(double factor, const SmallMatrix& a) {
    return from([&](int i, int j) { return factor * a(i, j); });
  }
  SmallMatrix& operator+=(const SmallMatrix& b) { return *this = *this + b; }
  SmallMatrix& operator-=(const SmallMatrix& b) { return *this = *this - b; }
};

template <class T, int Rows, int Inner, int Columns>
inline SmallMatrix<T, Rows, Columns> operator*(const SmallMatrix<T, Rows, Inner>& a,
                                               const SmallMatrix<T, Inner, Columns>& b) {
  return SmallMatrix<T, Rows, Columns>::from([&](int i, int j) {
    T sum = a(i, 0) * b(0, j);
    for (int k = 1; k < Inner; ++k) sum += a(i, k) * b(k, j);
    return sum;
  });
}

/// sum -= a b, as one outer product after another: each entry of a and b is loaded once, and `sum` stays in
/// registers.
template <class T, int N>
[[gnu::always_inline]] inline void subtract_product(SmallMatrix<T, N>& sum, const SmallMatrix<T, N>& a,
                                                    const SmallMatrix<T, N>& b) {
  for (int k = 0; k < N; ++k) {
    for (int i = 0; i < N; ++i) {
      for (int j = 0; j < N; ++j) sum(i, j) -= a(i, k) * b(k, j);
    }
  }
}

template <int Rows, int Columns>
SmallMatrix<Pack, Rows, Columns> select(const Mask& mask, const SmallMatrix<Pack, Rows, Columns>& a,
                                        const SmallMatrix<Pack, Rows, Columns>& b) {
  return SmallMatrix<Pack, Rows, Columns>::from([&](int i, int j) { return select(mask, a(i, j), b(i, j)); });
}

template <int Rows, int Columns>
SmallMatrix<Pack, Rows, Columns> keep(const Mask& mask, const SmallMatrix<Pack, Rows, Columns>& a) {
  return select(mask, a, SmallMatrix<Pack, Rows, Columns>::zero());
}

/// Whether the matrices are equal in all lanes.
template <int Rows, int Columns>
bool operator==(const SmallMatrix<Pack, Rows, Columns>& a, const SmallMatrix<Pack, Rows, Columns>& b) {
  Mask equal(true);
  for (int k = 0; k < Rows * Columns; ++k) equal = equal & (a.entries[k] == b.entries[k]);
  return xsimd::all(equal);
}

template <int Offset, int Rows, int Columns>
SmallMatrix<Pack, Rows, Columns> window(const SmallMatrix<Pack, Rows, Columns>& low,
                                        const SmallMatrix<Pack, Rows, Columns>& high) {
  return SmallMatrix<Pack, Rows, Columns>::from(
      [&](int i, int j) { return window<Offset>(low(i, j), high(i, j)); });
}

template <int Index, int Rows, int Columns>
SmallMatrix<Pack, Rows, Columns> spread(const SmallMatrix<Pack, Rows, Columns>& a) {
  return SmallMatrix<Pack, Rows, Columns>::from([&](int i, int j) { return spread<Index>(a(i, j)); });
}

/// Gauss-Jordan elimination, in which each lane picks its own pivots.
template <class T, int N>
SmallMatrix<T, N> gauss_jordan_inverse(SmallMatrix<T, N> a) {
  const auto swap_where = [](const auto& swap, T& x, T& y) {
    if constexpr (std::is_same_v<T, Pack>) {
      x = select(swap, std::exchange(y, select(swap, x, y)), x);
    } else if (swap) {
      std::swap(x, y);
    }
  };
  using std::abs;
  SmallMatrix<T, N> b = SmallMatrix<T, N>::identity();
  for (int k = 0; k < N; ++k) {
    for (int i = k + 1; i < N; ++i) {
      const auto larger = abs(a(i, k)) > abs(a(k, k));
      for (int j = 0; j < N; ++j) swap_where(larger, a(k, j), a(i, j)), swap_where(larger, b(k, j), b(i, j));
    }
    const T scale = 1.0 / a(k, k);
    for (int j = 0; j < N; ++j) a(k, j) *= scale, b(k, j) *= scale;
    for (int i = 0; i < N; ++i) {
      if (i == k) continue;
      const T factor = a(i, k);
      for (int j = 0; j < N; ++j) a(i, j) -= factor * a(k, j), b(i, j) -= factor * b(k, j);
    }
  }
  return b;
}

template <class T, int N>
inline SmallMatrix<T, N> inverse(const SmallMatrix<T, N>& a) {
  if constexpr (N == 1) {
    return {1.0 / a(0, 0)};
  } else if constexpr (N == 2) {
    const T scale = 1.0 / (a(0, 0) * a(1, 1) - a(0, 1) * a(1, 0));
    return {scale * a(1, 1), -scale * a(0, 1), -scale * a(1, 0), scale * a(0, 0)};
  } else {
    return gauss_jordan_inverse(a);
  }
}

}  // namespace coppice
