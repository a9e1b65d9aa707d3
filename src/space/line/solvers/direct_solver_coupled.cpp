// Apart from direct_solver.cpp, because only the scalar kernels gain from being unrolled in full.

#include "space/line/solvers/direct_solver.hpp"

namespace coppice::line {

std::unique_ptr<ImplicitSolver> make_coupled_direct_solver(const LineGrid& grid, int block, Blocks blocks) {
  static_assert(kMaxCoupledComponents == 4);
  if (block == 2) return std::make_unique<DirectSolver<2>>(grid, blocks);
  if (block == 3) return std::make_unique<DirectSolver<3>>(grid, blocks);
  return std::make_unique<DirectSolver<4>>(grid, blocks);
}

}  // namespace coppice::line
