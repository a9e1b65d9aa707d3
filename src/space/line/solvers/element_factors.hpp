#pragma once

#include <array>

#include "fields/kernel.hpp"
#include "space/line/line_grid.hpp"

namespace coppice::line {

/// The coefficients that couple the two elements at a face, times the step. The flux of step L u there is
///   penalty (u_left - u_right) - left (D u)_left - right (D u)_right.
struct FaceCoefficients {
  Pack penalty;  ///< μ Â
  Pack left;     ///< A_left / h
  Pack right;    ///< A_right / h
};

/// The factors K = L D Lᵀ of the diagonal blocks of 𝓜 - step L for one batch, for a scalar diffusivity.
///
/// Neighbours see an element only through its traces Tᵀ u = (u_0, (D u)_0, u_P, (D u)_P), and act on it only
/// through the columns of T. With Y = L⁻¹ T, a solve can therefore stop halfway, exchange traces, and
/// finish: u = L⁻ᵀ D⁻¹ (L⁻¹ b + Y c), Tᵀ u = Yᵀ D⁻¹ (L⁻¹ b + Y c).
template <class Points, class Storage = Pack>
class ElementFactors {
 public:
  static constexpr int kTraces = 4;
  using Traces = std::array<Pack, kTraces>;
  /// The columns of Y that are stored; that of u_P is zero but for its last entry, 1.
  static constexpr std::array kDenseTraces{0, 1, 3};

  /// The number of packs that the factors of one batch take.
  static constexpr int size(int n) { return n + triangle(n) + 3 * n; }

  ElementFactors(Points n, Storage* storage) : n_(n), storage_(storage) {}

  /// `nodal` is the batch's diffusivity. Returns Tᵀ K⁻¹ T.
  std::array<Traces, kTraces> factor(const LineGrid& grid, int batch, const Pack* nodal, double step,
                                     const FaceCoefficients& left, const FaceCoefficients& right) {
    assemble(grid, batch, nodal, step, left, right);
    decompose();
    return condense(grid.element.derivative);
  }

  /// Factors the blocks without their face terms, for solve_alone().
  void factor_alone(const LineGrid& grid, int batch, const Pack* nodal, double step) {
    const FaceCoefficients none{Pack(0), Pack(0), Pack(0)};
    assemble(grid, batch, nodal, step, none, none);
    decompose();
  }

  /// Replaces b by K⁻¹ b.
  [[gnu::always_inline]] void solve_alone(Pack* b) const {
    PointValues<Points> y;
    for (int i = 0; i < n_; ++i) {
      y[i] = b[i];
      for (int j = 0; j < i; ++j) y[i] -= lower(i, j) * y[j];
    }
    for (int i = n_ - 1; i >= 0; --i) {
      y[i] *= pivot(i);
      for (int j = n_ - 1; j > i; --j) y[i] -= lower(j, i) * y[j];
      b[i] = y[i];
    }
  }

  /// Replaces b by D⁻¹ L⁻¹ b, and returns the traces of K⁻¹ b.
  [[gnu::always_inline]] Traces forward(Pack* b) const {
    PointValues<Points> y;
    Traces traces{Pack(0), Pack(0), Pack(0), Pack(0)};
    for (int i = 0; i < n_; ++i) {
      y[i] = b[i];
      for (int j = 0; j < i; ++j) y[i] -= lower(i, j) * y[j];
      const Pack z = pivot(i) * y[i];
      for (int t = 0; t < 3; ++t) traces[kDenseTraces[t]] += y_column(t, i) * z;
      b[i] = traces[2] = z;
    }
    return traces;
  }

  /// Finishes the solve with T c added to the right-hand side, and sets all but the `active` lanes to zero.
  [[gnu::always_inline]] void backward(const Traces& c, const Mask& active, Pack* b) const {
    PointValues<Points> u;
    for (int i = n_ - 1; i >= 0; --i) {
      Pack coupled = y_column(0, i) * c[0] + y_column(1, i) * c[1] + y_column(2, i) * c[3];
      if (i == n_ - 1) coupled += c[2];
      u[i] = b[i] + pivot(i) * coupled;
      for (int j = n_ - 1; j > i; --j) u[i] -= lower(j, i) * u[j];
      b[i] = keep(active, u[i]);
    }
  }

 private:
  static constexpr int triangle(int n) { return n * (n - 1) / 2; }

  /// D_i⁻¹
  [[nodiscard]] Storage& pivot(int i) const { return storage_[i]; }
  [[nodiscard]] Storage& lower(int i, int j) const { return storage_[n_ + triangle(i) + j]; }
  [[nodiscard]] Storage& y_column(int t, int i) const { return storage_[n_ + triangle(n_) + 3 * i + t]; }

  /// Puts the diagonal of K in the pivots and the rest in L.
  void assemble(const LineGrid& grid, int batch, const Pack* nodal, double step, const FaceCoefficients& left,
                const FaceCoefficients& right) {
    PointValues<Points> parts;
    const Pack scale = 2 * step / grid.widths(batch);
    even_and_odd(n_, nodal, parts.data());
    for (int k = 0; k < n_; ++k) parts[k] *= scale;
    const int evens = (n_ + 1) / 2;
    const double* row = grid.element.stiffness.row(0);
    for (int j = 0; j < evens; ++j) {
      const int end = n_ - j;
#pragma GCC unroll 1
      for (int i = j; i < end; ++i, row += n_) {
        const Pack even = dot(row, parts.data(), evens);
        const Pack odd = dot(row + evens, &parts[evens], n_ - evens);
        (i == j ? pivot(i) : lower(i, j)) = even + odd;
        (i == j ? pivot(n_ - 1 - i) : lower(n_ - 1 - j, n_ - 1 - i)) = even - odd;
      }
    }
    const Mass::OfBatch mass = grid.mass[batch];
    for (int i = 0; i < n_; ++i) pivot(i) += mass.times(i, Pack(1));
    const int last = n_ - 1;
    const double* first_row = grid.element.derivative.row(0);
    const double* last_row = grid.element.derivative.row(last);
    pivot(0) += left.penalty + 2 * first_row[0] * left.right;
    pivot(last) += right.penalty - 2 * last_row[last] * right.left;
    for (int i = 1; i < n_; ++i) lower(i, 0) += first_row[i] * left.right;
    for (int j = 0; j < last; ++j) lower(last, j) -= last_row[j] * right.left;
  }

  void decompose() {
    PointValues<Points> row;  // the current row of L D
    for (int i = 0; i < n_; ++i) {
      Pack diagonal = pivot(i);
      for (int j = 0; j < i; ++j) {
        row[j] = lower(i, j);
        for (int k = 0; k < j; ++k) row[j] -= row[k] * lower(j, k);
        lower(i, j) = row[j] * pivot(j);
        diagonal -= row[j] * lower(i, j);
      }
      pivot(i) = 1.0 / diagonal;
    }
  }

  std::array<Traces, kTraces> condense(const KernelMatrix& derivative) {
    const int last = n_ - 1;
    const double* first_row = derivative.row(0);
    const double* last_row = derivative.row(last);
    std::array<Traces, kTraces> result;
    for (Traces& row : result) row.fill(Pack(0));
    for (int i = 0; i < n_; ++i) {
      std::array y{Pack(i == 0 ? 1 : 0), Pack(first_row[i]), Pack(last_row[i])};
      for (int k = 0; k < i; ++k) {
        for (int t = 0; t < 3; ++t) y[t] -= lower(i, k) * y_column(t, k);
      }
      for (int t = 0; t < 3; ++t) {
        y_column(t, i) = y[t];
        const Pack scaled = pivot(i) * y[t];
        for (int s = 0; s < 3; ++s) result[kDenseTraces[s]][kDenseTraces[t]] += y[s] * scaled;
      }
    }
    for (int t = 0; t < 3; ++t)
      result[2][kDenseTraces[t]] = result[kDenseTraces[t]][2] = pivot(last) * y_column(t, last);
    result[2][2] = pivot(last);
    return result;
  }

  Points n_;
  Storage* storage_;
};

}  // namespace coppice::line
