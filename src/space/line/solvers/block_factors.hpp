#pragma once

#include <array>
#include <type_traits>

#include "basis/kernel_matrix.hpp"
#include "fields/kernel.hpp"
#include "fields/mass.hpp"
#include "fields/small_matrix.hpp"

namespace coppice::line {

/// The factors K = L U of the diagonal blocks of 𝓜 - step J for one batch, with B x B blocks as entries, and
/// the response Z of δ to the neighbours' traces x: δ = K⁻¹ b + Z x. L, U and Z share the layout of
/// BlockOperator. U has a unit diagonal, and the diagonal of L is stored as its inverse.
///
/// Rows are exchanged only within a block. The symmetric part of an upwind or interior penalty operator is
/// positive, which keeps the other pivots away from zero.
template <int B, class Points, class Traces, class Storage = Pack>
class BlockFactors {
 public:
  using Block = SmallMatrix<Pack, B>;
  using Vector = SmallMatrix<Pack, B, 1>;

  BlockFactors(Points n, Traces traces, Storage* storage)
      : n_(n), traces_(traces), blocks_(reinterpret_cast<StoredBlock*>(storage)) {}

  /// Crout's method, row by row. `matrix` is the batch's part of a BlockOperator.
  void factor(const Pack* matrix, double step, Mass::OfBatch mass) const {
    const auto* given = reinterpret_cast<const Block*>(matrix);
    std::array<Block, Points::kCapacity> lower;  // the current row of L
    for (int i = 0; i < n_; ++i) {
      const auto eliminated = [&](int j, int terms) {
        Block sum = step * given[i * columns() + j];
        for (int k = 0; k < terms; ++k) subtract_product(sum, lower[k], at(k, j));
        return sum;
      };
      for (int j = 0; j < i; ++j) at(i, j) = lower[j] = eliminated(j, j);
      Block diagonal = eliminated(i, i);
      for (int c = 0; c < B; ++c) diagonal(c, c) += mass.times(c * n_ + i, Pack(1));
      const Block pivot = at(i, i) = inverse(diagonal);
      for (int j = i + 1; j < columns(); ++j) at(i, j) = pivot * eliminated(j, i);
    }
    for (int i = n_ - 2; i >= 0; --i) {
      for (int j = n_; j < columns(); ++j) {
        Block sum = at(i, j);
        for (int k = n_ - 1; k > i; --k) subtract_product(sum, at(i, k), at(k, j));
        at(i, j) = sum;
      }
    }
  }

  /// The value (`trace` 0) or the slope (1) at the node `end` of a column of Z.
  [[nodiscard]] Block response(const KernelMatrix& derivative, int end, int trace, int column) const {
    return trace_of(derivative, end, trace, [&](int i) { return at(i, n_ + column); });
  }

  /// Replaces b by K⁻¹ b, and writes the traces of the result on the `coupled` lanes, the left end first.
  [[gnu::always_inline]] void start(const KernelMatrix& derivative, const Mask& coupled, Pack* b,
                                    Vector* traces) const {
    std::array<Vector, Points::kCapacity> y;
    for (int i = 0; i < n_; ++i) {
      Vector sum = load(b, i);
      for (int k = 0; k < i; ++k) sum -= at(i, k) * y[k];
      y[i] = at(i, i) * sum;
    }
    for (int i = n_ - 1; i >= 0; --i) {
      Vector sum = y[i];
      for (int k = n_ - 1; k > i; --k) sum -= at(i, k) * y[k];
      store(y[i] = sum, b, i);
    }
    for (int t = 0; t < traces_; ++t) {
      traces[t] = keep(coupled, trace_of(derivative, 0, t, [&](int i) { return y[i]; }));
      traces[traces_ + t] = keep(coupled, trace_of(derivative, n_ - 1, t, [&](int i) { return y[i]; }));
    }
  }

  /// Adds Z x to b, and sets all but the `active` lanes to zero.
  [[gnu::always_inline]] void finish(const Vector* traces, const Mask& active, Pack* b) const {
    std::array<Vector, 2 * Traces::kCapacity> x;
    for (int t = 0; t < 2 * traces_; ++t) x[t] = traces[t];
    for (int i = 0; i < n_; ++i) {
      Vector sum = load(b, i);
      for (int t = 0; t < 2 * traces_; ++t) sum += at(i, n_ + t) * x[t];
      store(keep(active, sum), b, i);
    }
  }

 private:
  using StoredBlock = std::conditional_t<std::is_const_v<Storage>, const Block, Block>;

  [[nodiscard]] int columns() const { return n_ + 2 * traces_; }
  [[nodiscard]] StoredBlock& at(int i, int j) const { return blocks_[i * columns() + j]; }

  template <class AtNode>
  [[gnu::always_inline]] auto trace_of(const KernelMatrix& derivative, int end, int trace,
                                       AtNode at_node) const {
    if (trace == 0) return at_node(end);
    const double* row = derivative.row(end);
    auto sum = row[n_ - 1] * at_node(n_ - 1);
    for (int i = n_ - 2; i >= 0; --i) sum += row[i] * at_node(i);
    return sum;
  }

  [[nodiscard]] Vector load(const Pack* values, int i) const {
    return Vector::from([&](int c, int) { return values[c * n_ + i]; });
  }
  void store(const Vector& vector, Pack* values, int i) const {
    for (int c = 0; c < B; ++c) values[c * n_ + i] = vector(c);
  }

  Points n_;
  Traces traces_;
  StoredBlock* blocks_;
};

}  // namespace coppice::line
