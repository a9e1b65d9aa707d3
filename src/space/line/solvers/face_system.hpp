#pragma once

#include <array>
#include <bit>
#include <span>
#include <vector>

#include "coppice/detail/equation_interface.hpp"
#include "fields/kernel.hpp"
#include "fields/layout.hpp"
#include "fields/small_matrix.hpp"

namespace coppice::line {

/// The recurrence x_e = g_e + F_e x_{e-1} along the lanes of one batch (x_{e+1} if not `Forward`), solved by
/// recursive doubling in log₂ kLanes vector steps.
template <bool Forward>
class LaneRecurrence {
 public:
  using Block = SmallMatrix<Pack, 2>;
  using Vector = SmallMatrix<Pack, 2, 1>;

  [[gnu::always_inline]] explicit LaneRecurrence(const Block& factor) { set_from<0>(factor); }

  /// `carry` holds, in all lanes, the x that precedes the batch. It receives the x that precedes the next
  /// batch.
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
  [[gnu::always_inline]] void set_from(const Block& product) {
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

  std::array<Block, kSteps + 1> products_;  // the products of 1, 2, 4, ... successive F_e
};

/// The block-tridiagonal system that couples a chain of elements through two numbers on each side of a face:
///
///     left_e  = y_left  + a right_{e-1} + b left_{e+1}
///     right_e = y_right + c right_{e-1} + d left_{e+1}
///
/// Elimination from the left gives right_e = p_e + Γ_e left_{e+1}. The chain has at least one lane more than
/// elements; these lanes pass both traces on unchanged, so that the first of them sees the last face.
class FaceSystem {
 public:
  static constexpr int kTraces = 2;
  using Block = SmallMatrix<Pack, kTraces>;
  using Vector = SmallMatrix<Pack, kTraces, 1>;

  struct Response {
    Block a;
    Block b;
    Block c;
    Block d;
  };

  /// The traces of one batch for one right-hand side: y is given, and solve() writes the others.
  struct Unknowns {
    Vector y_left;
    Vector y_right;
    Vector left;        ///< left_e
    Vector from_left;   ///< right_{e-1}
    Vector from_right;  ///< left_{e+1}
  };

  /// Factors the system in which batch b has the coefficients `response(b)`, which is called for the batches
  /// in order. In a cyclic system the last element precedes the first; otherwise the traces beyond the ends
  /// are zero.
  template <class ResponseOf>
  void factor(const Layout& layout, bool cyclic, ResponseOf response) {
    factors_.resize(layout.face_batches);
    Block gamma = Block::zero();
    for (int b = 0; b < layout.face_batches; ++b) {
      Response r = b < layout.batches ? response(b) : Response{};
      if (b + 1 == layout.face_batches) pass_on(b < layout.batches ? layout.exists[b] : Mask(false), r);
      factor_batch(r, gamma, factors_[b]);
    }
    cyclic_ = cyclic;
    if (cyclic) factor_seam();
  }

  /// `unknowns` holds all right-hand sides of the first batch, then those of the second, and so on.
  void solve(std::span<Unknowns> unknowns) const {
    AllEnds ends;
    const auto count = static_cast<int>(unknowns.size() / factors_.size());
    std::fill_n(ends.begin(), count, Ends::zero());
    // Each step of a recurrence waits for the one before, so several right-hand sides side by side cost
    // little more than one.
    with_size<1, 3>(count, [&](auto sides) {
      solve_open(sides, unknowns.data(), ends);
      if (!cyclic_) return;
      for (int k = 0; k < sides; ++k) ends[k] = seam_ * ends[k];
      solve_open(sides, unknowns.data(), ends);
    });
  }

 private:
  /// The traces that enter or leave the chain: a right trace, then a left trace.
  using Ends = SmallMatrix<double, 2 * kTraces, 1>;
  using AllEnds = std::array<Ends, kMaxComponents>;

  struct Factors {
    Block gamma;    // Γ_{e-1}
    Block inverse;  // N = (I - a Γ_{e-1})⁻¹
    Block inverse_a;
    Block transfer;  // c Γ_{e-1} N
    // The matrices F_e of the two LaneRecurrences. Recomputing their products is faster than loading them.
    Block forward;
    Block backward;
  };

  /// Makes the lanes without an element pass both traces on unchanged.
  static void pass_on(const Mask& exists, Response& r) {
    r = {keep(exists, r.a), select(exists, r.b, Block::identity()), select(exists, r.c, Block::identity()),
         keep(exists, r.d)};
  }

  /// `gamma` holds Γ_e of the previous batch, and receives that of this batch. Γ is found by fixed-point
  /// iteration on all lanes at once. Each round settles at least one more lane, and usually all of them,
  /// because the coupling across an element is weak.
  [[gnu::flatten]] static void factor_batch(const Response& r, Block& gamma, Factors& f) {
    const Block before = gamma;
    Block inverse_of_lanes;
    gamma = r.d;
    for (int round = 0; round < kLanes; ++round) {
      const Block left = window<kLanes - 1>(before, gamma);
      inverse_of_lanes = inverse(Block::identity() - r.a * left);
      const Block previous = std::exchange(gamma, r.d + (r.c * left) * (inverse_of_lanes * r.b));
      f.gamma = left;
      if (gamma == previous) break;
    }
    f.inverse = inverse_of_lanes;
    f.inverse_a = f.inverse * r.a;
    f.transfer = r.c * f.gamma * f.inverse;
    f.forward = r.c + f.transfer * r.a;
    f.backward = f.inverse * r.b;
  }

  /// The traces that leave the open chain are linear in those that enter it. On a periodic domain the two
  /// must be equal, and `seam_` solves for them.
  void factor_seam() {
    const Vector zero = Vector::zero();
    probe_.assign(factors_.size(), {zero, zero, zero, zero, zero});
    auto matrix = SmallMatrix<double, 2 * kTraces>::identity();
    for (int j = 0; j < 2 * kTraces; ++j) {
      AllEnds ends;
      ends[0] = Ends::from([&](int i, int) { return i == j ? 1.0 : 0.0; });
      solve_open(Fixed<1>{}, probe_.data(), ends);
      for (int i = 0; i < 2 * kTraces; ++i) matrix(i, j) -= ends[0](i);
    }
    seam_ = inverse(matrix);
  }

  /// Solves the chain as if it were not cyclic. `ends` holds the traces that enter it, and receives those
  /// that leave it.
  template <class Sides>
  [[gnu::noinline, gnu::flatten]] void solve_open(Sides sides, Unknowns* unknowns, AllEnds& ends) const {
    const int batches = static_cast<int>(factors_.size());
    const Factors* factors = factors_.data();
    std::array<Vector, std::min(Sides::kCapacity, kMaxComponents)> carry;
    for (int k = 0; k < sides; ++k) carry[k] = Vector::from([&](int i, int) { return Pack(ends[k](i)); });
    for (int b = 0; b < batches; ++b) {
      const LaneRecurrence<true> forward(factors[b].forward);
      for (int k = 0; k < sides; ++k) {
        Unknowns& x = unknowns[b * sides + k];
        const Vector before = carry[k];
        const Vector p = forward.solve(x.y_right + factors[b].transfer * x.y_left, carry[k]);
        x.from_left = LaneRecurrence<true>::earlier<1>(p, before);
      }
    }
    for (int k = 0; k < sides; ++k)
      carry[k] = Vector::from([&](int i, int) { return Pack(ends[k](kTraces + i)); });
    for (int b = batches - 1; b >= 0; --b) {
      const Factors& f = factors[b];
      const LaneRecurrence<false> backward(f.backward);
      for (int k = 0; k < sides; ++k) {
        Unknowns& x = unknowns[b * sides + k];
        const Vector before = carry[k];
        x.left = backward.solve(f.inverse * x.y_left + f.inverse_a * x.from_left, carry[k]);
        x.from_right = LaneRecurrence<false>::earlier<1>(x.left, before);
        x.from_left += f.gamma * x.left;
      }
    }
    for (int k = 0; k < sides; ++k) {
      const Unknowns& last = unknowns[(batches - 1) * sides + k];
      ends[k] = Ends::from([&](int i, int) {
        return i < kTraces ? lane(last.from_left(i), kLanes - 1) : lane(unknowns[k].left(i - kTraces), 0);
      });
    }
  }

  std::vector<Factors> factors_;
  bool cyclic_ = false;
  SmallMatrix<double, 2 * kTraces> seam_{};
  std::vector<Unknowns> probe_;
};

}  // namespace coppice::line
