#pragma once

#include <array>
#include <type_traits>

#include "fields/kernel.hpp"
#include "fields/small_matrix.hpp"
#include "space/line/traces.hpp"

namespace coppice::line {

/// What couples the two elements at a face, times the step: the flux of step L u through the face is
///   penalty (u_left - u_right) - left (D u)_left - right (D u)_right.
template <int B>
struct FaceCoefficients {
  Small<Pack, B> penalty;  ///< μ Â
  Small<Pack, B> left;     ///< A_left / h
  Small<Pack, B> right;    ///< A_right / h
};

/// The factors K = L D U of the diagonal blocks of 𝓜 - step L for one batch, with B x B blocks as entries.
/// For B = 1, K is symmetric and U is not stored.
///
/// Neighbours see an element only through its traces Tᵀ u = (u_0, (D u)_0, u_P, (D u)_P), and act on it only
/// through the columns of T. With Y = L⁻¹ T and X = Tᵀ U⁻¹, a solve can therefore stop halfway, exchange
/// traces, and finish: u = U⁻¹ D⁻¹ (L⁻¹ b + Y c), Tᵀ u = X D⁻¹ (L⁻¹ b + Y c).
template <int B, class Points, class Storage = Pack>
class ElementFactors {
 public:
  using Block = Small<Pack, B>;
  using Vector = Small<Pack, B, 1>;
  static constexpr int kTraces = 4;
  /// The columns of Y and rows of X that are stored; those of u_P are zero but for their last block, I.
  static constexpr std::array kDenseTraces{0, 1, 3};

  /// The packs that one batch takes.
  static constexpr int size(int n) { return (n + kCopies * (triangle(n) + 3 * n)) * B * B; }

  ElementFactors(Points n, Storage* storage) : n_(n), blocks_(reinterpret_cast<StoredBlock*>(storage)) {}

  /// `nodal` is the batch's diffusivity. Returns Tᵀ K⁻¹ T.
  std::array<std::array<Block, kTraces>, kTraces> factor(const LineGrid& grid, int batch, const Pack* nodal,
                                                         double step, const FaceCoefficients<B>& left,
                                                         const FaceCoefficients<B>& right) {
    assemble(grid, batch, nodal, step, left, right);
    decompose();
    return condense(grid.element.derivative);
  }

  /// Replaces b by D⁻¹ L⁻¹ b, and returns the traces of K⁻¹ b.
  [[gnu::always_inline]] std::array<Vector, kTraces> forward(Pack* b) const {
    std::array<Vector, Points::kCapacity> y;
    std::array<Vector, kTraces> traces{Vector::zero(), Vector::zero(), Vector::zero(), Vector::zero()};
    for (int i = 0; i < n_; ++i) {
      y[i] = load(b, i);
      for (int j = 0; j < i; ++j) y[i] -= lower(i, j) * y[j];
      const Vector z = pivot(i) * y[i];
      for (int t = 0; t < 3; ++t) traces[kDenseTraces[t]] += x_row(t, i) * z;
      traces[2] = z;
      store(z, b, i);
    }
    return traces;
  }

  /// Finishes the solve with T c added to the right-hand side, and keeps the result on the `active` lanes.
  [[gnu::always_inline]] void backward(const std::array<Vector, kTraces>& c, const Mask& active,
                                       Pack* b) const {
    std::array<Vector, Points::kCapacity> u;
    for (int i = n_ - 1; i >= 0; --i) {
      Vector coupled = y_column(0, i) * c[0] + y_column(1, i) * c[1] + y_column(2, i) * c[3];
      if (i == n_ - 1) coupled += c[2];
      u[i] = load(b, i) + pivot(i) * coupled;
      for (int j = n_ - 1; j > i; --j) u[i] -= upper(i, j) * u[j];
      store(keep(active, u[i]), b, i);
    }
  }

 private:
  using StoredBlock = std::conditional_t<std::is_const_v<Storage>, const Block, Block>;
  static constexpr int kCopies = B == 1 ? 1 : 2;
  static constexpr int triangle(int n) { return n * (n - 1) / 2; }

  [[nodiscard]] StoredBlock* half(int copy) const { return blocks_ + n_ + copy * (triangle(n_) + 3 * n_); }
  /// D_i⁻¹
  [[nodiscard]] StoredBlock& pivot(int i) const { return blocks_[i]; }
  [[nodiscard]] StoredBlock& lower(int i, int j) const { return half(0)[triangle(i) + j]; }
  [[nodiscard]] StoredBlock& upper(int i, int j) const { return half(kCopies - 1)[triangle(j) + i]; }
  [[nodiscard]] StoredBlock& y_column(int t, int i) const { return half(0)[triangle(n_) + 3 * i + t]; }
  [[nodiscard]] StoredBlock& x_row(int t, int i) const { return half(kCopies - 1)[triangle(n_) + 3 * i + t]; }

  [[nodiscard]] Vector load(const Pack* values, int i) const {
    return Vector::from([&](int c, int) { return values[c * n_ + i]; });
  }
  void store(const Vector& vector, Pack* values, int i) const {
    for (int c = 0; c < B; ++c) values[c * n_ + i] = vector(c);
  }

  /// K_ij = K_ji, also as blocks. Puts the diagonal in the pivots and the rest in L.
  void assemble(const LineGrid& grid, int batch, const Pack* nodal, double step,
                const FaceCoefficients<B>& left, const FaceCoefficients<B>& right) {
    PointValues<Points, B * B> parts;
    const double scale = 2 * step / grid.width;
    for (int k = 0; k < B * B; ++k) even_and_odd(n_, nodal + k * n_, &parts[k * n_]);
    for (int k = 0; k < B * B * n_; ++k) parts[k] *= scale;
    const int evens = (n_ + 1) / 2;
    const double* row = grid.element.stiffness.row(0);
    for (int j = 0; j < evens; ++j) {
      const int end = n_ - j;
#pragma GCC unroll 1
      for (int i = j; i < end; ++i, row += n_) {
        const Block even =
            Block::from([&](int r, int c) { return dot(row, &parts[(r * B + c) * n_], evens); });
        const Block odd = Block::from(
            [&](int r, int c) { return dot(row + evens, &parts[(r * B + c) * n_ + evens], n_ - evens); });
        (i == j ? pivot(i) : lower(i, j)) = even + odd;
        (i == j ? pivot(n_ - 1 - i) : lower(n_ - 1 - j, n_ - 1 - i)) = even - odd;
      }
    }
    const Mass::OfBatch mass = grid.mass[batch];
    for (int c = 0; c < B; ++c) {
      for (int i = 0; i < n_; ++i) pivot(i)(c, c) += mass.times(c * n_ + i, Pack(1));
    }
    const int last = n_ - 1;
    const double* first_row = grid.element.derivative.row(0);
    const double* last_row = grid.element.derivative.row(last);
    pivot(0) += left.penalty + 2 * first_row[0] * left.right;
    pivot(last) += right.penalty - 2 * last_row[last] * right.left;
    for (int i = 1; i < n_; ++i) lower(i, 0) += first_row[i] * left.right;
    for (int j = 0; j < last; ++j) lower(last, j) -= last_row[j] * right.left;
  }

  void decompose() {
    std::array<Block, Points::kCapacity> row;                  // of L D
    std::array<Block, B == 1 ? 1 : Points::kCapacity> column;  // of D U
    for (int i = 0; i < n_; ++i) {
      Block diagonal = pivot(i);
      for (int j = 0; j < i; ++j) {
        row[j] = lower(i, j);
        if constexpr (B > 1) {
          column[j] = row[j];
          for (int k = 0; k < j; ++k) column[j] -= lower(j, k) * column[k];
          upper(j, i) = pivot(j) * column[j];
        }
        for (int k = 0; k < j; ++k) row[j] -= row[k] * upper(k, j);
        lower(i, j) = row[j] * pivot(j);
        diagonal -= row[j] * upper(j, i);
      }
      pivot(i) = inverse(diagonal);
    }
  }

  std::array<std::array<Block, kTraces>, kTraces> condense(const KernelMatrix& derivative) {
    const int last = n_ - 1;
    const double* first_row = derivative.row(0);
    const double* last_row = derivative.row(last);
    std::array<std::array<Block, kTraces>, kTraces> result;
    for (auto& row : result) row.fill(Block::zero());
    for (int i = 0; i < n_; ++i) {
      std::array y{Block::identity(Pack(i == 0 ? 1 : 0)), Block::identity(Pack(first_row[i])),
                   Block::identity(Pack(last_row[i]))};
      std::array x = y;
      for (int k = 0; k < i; ++k) {
        for (int t = 0; t < 3; ++t) y[t] -= lower(i, k) * y_column(t, k);
        for (int t = 0; B > 1 && t < 3; ++t) x[t] -= x_row(t, k) * upper(k, i);
      }
      if constexpr (B == 1) x = y;
      for (int t = 0; t < 3; ++t) {
        x_row(t, i) = x[t];
        y_column(t, i) = y[t];
        const Block scaled = pivot(i) * y[t];
        for (int s = 0; s < 3; ++s) result[kDenseTraces[s]][kDenseTraces[t]] += x[s] * scaled;
      }
    }
    for (int t = 0; t < 3; ++t) {
      result[2][kDenseTraces[t]] = pivot(last) * y_column(t, last);
      result[kDenseTraces[t]][2] = x_row(t, last) * pivot(last);
    }
    result[2][2] = pivot(last);
    return result;
  }

  Points n_;
  StoredBlock* blocks_;
};

}  // namespace coppice::line
