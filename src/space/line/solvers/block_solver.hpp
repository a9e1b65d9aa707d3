#pragma once

#include <memory>

#include "space/line/solvers/implicit_solver.hpp"
#include "space/line/terms/transport.hpp"

namespace coppice::line {

/// Solves (𝓜 - step J) δ = b directly, for an operator J that couples all components and need not be
/// symmetric. Systems with several steps share one J. Cost and memory are linear in the elements.
class BlockSolver : public ImplicitSolver {
 public:
  /// Makes J the sum of a diffusion and a convection. Either may be null. Factored systems keep their own J.
  virtual void assemble(const Diffusivity* diffusion, const Transport* convection) = 0;
  /// Factors 𝓜 - step J for the J that was assembled last.
  virtual void factor_assembled(int system, double step) = 0;
  /// Solves a factored system, as Discretization::solve() describes. `applied` may be null.
  virtual void solve_factored(int system, Field& b, FaceField* applied) = 0;

  // As an ImplicitSolver it serves a diffusion alone: one with a matrix, or in a cross-section.
  void factor(int system, const Diffusivity& a, double step) final {
    assemble(&a, nullptr);
    factor_assembled(system, step);
  }
  void solve(int system, Field& b, FaceField& applied) final { solve_factored(system, b, &applied); }
};

/// `block` is the number of components, or 1 for a diffusion that they all share.
std::unique_ptr<BlockSolver> make_block_solver(const LineGrid& grid, int block, Blocks blocks = Blocks::all);

}  // namespace coppice::line
