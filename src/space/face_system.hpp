#pragma once

#include <array>
#include <bit>
#include <span>
#include <vector>

#include "space/small_matrix.hpp"

namespace coppice {

/// The recurrence x_e = g_e + F_e x_{e-1} along the lanes of one batch (x_{e+1} if not `Forward`), solved by
/// recursive doubling in log₂ kLanes vector steps.
template <int K, bool Forward>
class LaneRecurrence {
 public:
  using Block = Small<Pack, K>;
  using Vector = Small<Pack, K, 1>;

  void set(Block factor) { set_from<0>(factor); }

  /// `carry` is the x that precedes the batch, in all lanes. It becomes the one that precedes the next.
  [[gnu::always_inline]] Vector solve(Vector g, Vector& carry) const {
    double_from<0>(g);
    const Vector x = g + products_[kSteps] * carry;
    carry = spread<(Forward ? kLanes - 1 : 0)>(x);
    return x;
  }

  /// In each lane, the value `Distance` lanes earlier; `before` comes ahead of the first lane.
  template <int Distance, class T>
  static T earlier(const T& values, const T& before) {
    return Forward ? window<kLanes - Distance>(before, values) : window<Distance>(values, before);
  }

 private:
  static constexpr int kSteps = std::countr_zero(static_cast<unsigned>(kLanes));

  template <int Step>
  void set_from(const Block& product) {
    products_[Step] = product;
    if constexpr (Step < kSteps)
      set_from<Step + 1>(product * earlier<(1 << Step)>(product, Block::identity()));
  }

  template <int Step>
  [[gnu::always_inline]] void double_from(Vector& g) const {
    if constexpr (Step < kSteps) {
      g += products_[Step] * earlier<(1 << Step)>(g, Vector::zero());
      double_from<Step + 1>(g);
    }
  }

  std::array<Block, kSteps + 1> products_;  // of 1, 2, 4, ... successive factors
};

/// The block-tridiagonal system that couples a chain of elements through K numbers on each side of a face:
///
///     left_e  = y_left  + a right_{e-1} + b left_{e+1}
///     right_e = y_right + c right_{e-1} + d left_{e+1}
///
/// Elimination from the left gives right_e = p_e + Γ_e left_{e+1}. The chain has at least one lane more than
/// elements; these lanes pass both traces on unchanged, so that the first of them sees the last face.
template <int K>
class FaceSystem {
 public:
  using Block = Small<Pack, K>;
  using Vector = Small<Pack, K, 1>;

  struct Response {
    Block a = Block::zero();
    Block b = Block::identity();
    Block c = Block::identity();
    Block d = Block::zero();
  };

  /// The work of one right-hand side on one batch.
  struct Unknowns {
    Vector y_left;
    Vector y_right;
    Vector left;        ///< left_e
    Vector from_left;   ///< right_{e-1}
    Vector from_right;  ///< left_{e+1}
  };

  /// Factors the system in which batch b has the coefficients `response(b)`, asked for in order. In a cyclic
  /// system the last element precedes the first; otherwise the traces beyond the ends are zero.
  template <class ResponseOf>
  void factor(int batches, bool cyclic, ResponseOf response) {
    factors_.resize(batches);
    auto gamma = Small<double, K>::zero();
    for (int b = 0; b < batches; ++b) factor_batch(response(b), gamma, factors_[b]);
    cyclic_ = cyclic;
    if (cyclic) factor_seam();
  }

  void solve(std::span<Unknowns> unknowns) const {
    const Ends ends = solve_open(unknowns, Ends::zero());
    if (cyclic_) solve_open(unknowns, seam_ * ends);
  }

 private:
  /// The traces that enter or leave the chain: a right trace, then a left trace.
  using Ends = Small<double, 2 * K, 1>;

  struct Factors {
    Block gamma;    // Γ_{e-1}
    Block inverse;  // N = (I - a Γ_{e-1})⁻¹
    Block inverse_a;
    Block transfer;  // c Γ_{e-1} N
    LaneRecurrence<K, true> forward;
    LaneRecurrence<K, false> backward;
  };

  static void factor_batch(const Response& r, Small<double, K>& gamma, Factors& f) {
    for (int l = 0; l < kLanes; ++l) {
      set_lane(f.gamma, l, gamma);
      const auto n = inverse(Small<double, K>::identity() - lane(r.a, l) * gamma);
      gamma = lane(r.d, l) + (lane(r.c, l) * gamma) * (n * lane(r.b, l));
    }
    f.inverse = inverse(Block::identity() - r.a * f.gamma);
    f.inverse_a = f.inverse * r.a;
    f.transfer = r.c * f.gamma * f.inverse;
    f.forward.set(r.c + f.transfer * r.a);
    f.backward.set(f.inverse * r.b);
  }

  /// What leaves the open chain is linear in what enters it. On a cycle the two are the same.
  void factor_seam() {
    const Vector zero = Vector::zero();
    probe_.assign(factors_.size(), {zero, zero, zero, zero, zero});
    auto matrix = Small<double, 2 * K>::identity();
    for (int j = 0; j < 2 * K; ++j) {
      Ends unit = Ends::zero();
      unit(j) = 1;
      const Ends leaving = solve_open(probe_, unit);
      for (int i = 0; i < 2 * K; ++i) matrix(i, j) -= leaving(i);
    }
    seam_ = inverse(matrix);
  }

  Ends solve_open(std::span<Unknowns> unknowns, const Ends& entering) const {
    const int batches = static_cast<int>(factors_.size());
    const Factors* factors = factors_.data();
    Vector carry = Vector::from([&](int i, int) { return Pack(entering(i)); });
    for (int b = 0; b < batches; ++b) {
      Unknowns& x = unknowns[b];
      const Vector before = carry;
      const Vector p = factors[b].forward.solve(x.y_right + factors[b].transfer * x.y_left, carry);
      x.from_left = LaneRecurrence<K, true>::template earlier<1>(p, before);
    }
    carry = Vector::from([&](int i, int) { return Pack(entering(K + i)); });
    for (int b = batches - 1; b >= 0; --b) {
      Unknowns& x = unknowns[b];
      const Factors& f = factors[b];
      const Vector before = carry;
      x.left = f.backward.solve(f.inverse * x.y_left + f.inverse_a * x.from_left, carry);
      x.from_right = LaneRecurrence<K, false>::template earlier<1>(x.left, before);
      x.from_left += f.gamma * x.left;
    }
    return Ends::from([&](int i, int) {
      return i < K ? lane(unknowns[batches - 1].from_left(i), kLanes - 1) : lane(unknowns[0].left(i - K), 0);
    });
  }

  std::vector<Factors> factors_;
  bool cyclic_ = false;
  Small<double, 2 * K> seam_{};
  std::vector<Unknowns> probe_;
};

}  // namespace coppice
