#include "space/line/solvers/direct_solver.hpp"

namespace coppice::line {

std::unique_ptr<ImplicitSolver> make_direct_solver(const LineGrid& grid, int block, Blocks blocks) {
  if (block > 1) return make_coupled_direct_solver(grid, block, blocks);
  return std::make_unique<DirectSolver<1>>(grid, blocks);
}

}  // namespace coppice::line
