#pragma once

#include <deque>
#include <type_traits>

#include "space/line/solvers/block_factors.hpp"
#include "space/line/solvers/block_operator.hpp"
#include "space/line/solvers/block_solver.hpp"
#include "space/line/solvers/face_system.hpp"
#include "space/line/solvers/wide_face_system.hpp"

namespace coppice::line {

/// Static condensation for B components: factors the element blocks independently, across the lanes, and
/// couples them through a system for their traces. With B = 1, any number of components can share the
/// factors.
template <int B>
class CondensingSolver final : public BlockSolver {
 public:
  CondensingSolver(const LineGrid& grid, Blocks blocks) : grid_(grid), blocks_(blocks) {}

  void assemble(const Diffusivity* diffusion, const Transport* convection) override {
    operator_.assemble(grid_, B, diffusion, convection, B == 1 ? 2 : 1);
  }

  void factor_assembled(int index, double step) override {
    if (index >= std::ssize(systems_)) systems_.resize(index + 1);
    System& system = systems_[index];
    system.step = step;
    system.traces = operator_.traces;
    system.faces.assign(operator_.faces);
    if (grid_.produces) system.gain.assign(operator_.gain);
    system.elements.resize(grid_.batches, operator_.matrix.entries());
    const int k = B * system.traces;
    responses_.resize(grid_.batches, 4 * k * k);
    dispatch(system, [&](auto n, auto traces) {
      for (int b = 0; b < grid_.batches; ++b) factor_batch(n, traces, b, system);
    });

    if constexpr (B == 1) {
      system.chain.factor(grid_, grid_.cyclic(),
                          [&](int b) { return *reinterpret_cast<FaceSystem::Response*>(responses_[b]); });
    } else {
      system.chain.factor(k, grid_.size(), grid_.cyclic(), responses_);
    }
  }

  void solve_factored(int index, Field& b, FaceField* applied) override {
    System& system = systems_[index];
    unknowns_.resize(grid_.face_batches, kUnknowns * B * system.traces);
    for (int first = 0; first < grid_.components; first += B) {
      dispatch(system, [&](auto n, auto traces) { start_elements(n, traces, system, first, b); });
      if constexpr (B == 1) {
        system.chain.solve({reinterpret_cast<FaceSystem::Unknowns*>(unknowns_.data()),
                            static_cast<std::size_t>(grid_.face_batches)});
      } else {
        system.chain.solve(unknowns_);
      }
      dispatch(system, [&](auto n, auto traces) { finish_elements(n, traces, system, first, b); });
      if (applied == nullptr) continue;
      add_fluxes(first, system, b, *applied);
      if (grid_.produces) add_gain(first, system, b, *applied);
    }
  }

 private:
  using Block = SmallMatrix<Pack, B>;
  using Vector = SmallMatrix<Pack, B, 1>;

  struct System {
    double step = 0;
    int traces = 0;
    Field elements;
    FaceFluxes faces;
    Field gain;
    std::conditional_t<B == 1, FaceSystem, WideFaceSystem> chain;
  };

  /// Calls `kernel(points, traces)`. Only the kernels of a scalar equation are compiled for each degree: they
  /// keep a row of the matrix in registers, whereas those of a system keep one block.
  template <class Kernel>
  void dispatch(const System& system, Kernel&& kernel) const {
    if constexpr (B == 1) {
      with_points(grid_.points, [&](auto n) { kernel(n, Fixed<2>{}); });
    } else {
      kernel(Variable<>{grid_.points}, Variable<2>{system.traces});
    }
  }

  [[nodiscard]] Mask coupled(int batch) const {
    return blocks_ == Blocks::all ? grid_.active[batch] : Mask(false);
  }
  [[nodiscard]] Vector* unknown(int batch, Unknown which, int traces) {
    return reinterpret_cast<Vector*>(unknowns_[batch]) + which * traces;
  }

  template <class Points, class Traces>
  [[gnu::noinline, gnu::flatten]] void factor_batch(Points n, Traces traces, int b, System& system) {
    const BlockFactors<B, Points, Traces> factors(n, traces, system.elements[b]);
    factors.factor(operator_.matrix[b], system.step, grid_.mass[b]);
    const Mask where = coupled(b);
    const int k = B * traces;
    Pack* part = responses_[b];
    for (const Side own : kSides) {
      for (const Side from : kSides) {
        for (int s = 0; s < traces; ++s) {
          for (int t = 0; t < traces; ++t) {
            const Block block =
                factors.response(grid_.element.derivative, own == kLeft ? 0 : n - 1, s, from * traces + t);
            for (int r = 0; r < B; ++r) {
              for (int c = 0; c < B; ++c) part[(s * B + r) * k + t * B + c] = keep(where, block(r, c));
            }
          }
        }
        part += k * k;
      }
    }
  }

  template <class Points, class Traces>
  [[gnu::noinline, gnu::flatten]] void start_elements(Points n, Traces traces, const System& system,
                                                      int first, Field& rhs) {
    std::fill_n(unknown(grid_.face_batches - 1, kOwnLeft, traces), 2 * traces, Vector::zero());
    for (int b = 0; b < grid_.batches; ++b) {
      BlockFactors<B, Points, Traces, const Pack>(n, traces, system.elements[b])
          .start(grid_.element.derivative, coupled(b), rhs[b] + first * n, unknown(b, kOwnLeft, traces));
    }
  }

  template <class Points, class Traces>
  [[gnu::noinline, gnu::flatten]] void finish_elements(Points n, Traces traces, const System& system,
                                                       int first, Field& rhs) {
    for (int b = grid_.batches - 1; b >= 0; --b) {  // the last factors are still in the cache
      BlockFactors<B, Points, Traces, const Pack>(n, traces, system.elements[b])
          .finish(unknown(b, kFromLeft, traces), grid_.active[b], rhs[b] + first * n);
    }
  }

  void add_gain(int first, const System& system, const Field& delta, FaceField& applied) const {
    const int n = grid_.points;
    for (int b = 0; b < grid_.batches; ++b) {
      for (int r = 0; r < B; ++r) {
        Pack produced(0);
        for (int k = 0; k < B * n; ++k) produced += system.gain(b, r * B * n + k) * delta(b, first * n + k);
        applied(grid_.production_row(first + r), b) += system.step * produced;
      }
    }
  }

  void add_fluxes(int first, const System& system, const Field& delta, FaceField& applied) {
    for (int b = 0; b < grid_.face_batches; ++b) {
      const Vector* from_left = unknown(b, kFromLeft, system.traces);
      const Vector* from_right = unknown(b, kLeftTrace, system.traces);
      for (int t = 0; t < system.traces; ++t) {
        const line::Traces& blocks = t == 0 ? system.faces.values : system.faces.slopes;
        for (int k = 0; k < B * B; ++k) {
          applied[first + k / B][b] +=
              (t == 0 ? system.step : -system.step) *
              (blocks.minus[k][b] * from_left[t](k % B) + blocks.plus[k][b] * from_right[t](k % B));
        }
      }
    }
    system.faces.add_outer_fluxes(grid_, system.step, delta, applied);
  }

  const LineGrid& grid_;
  Blocks blocks_;
  BlockOperator operator_;
  std::deque<System> systems_;
  Field responses_;
  Field unknowns_;
};

/// Makes the CondensingSolver for a grid with more than one component.
std::unique_ptr<BlockSolver> make_system_solver(const LineGrid& grid, Blocks blocks);

}  // namespace coppice::line
