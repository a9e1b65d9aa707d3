#include "space/line/solvers/condensing_solver.hpp"

namespace coppice::line {

std::unique_ptr<BlockSolver> make_block_solver(const LineGrid& grid, int block, Blocks blocks) {
  if (block > 1) return make_system_solver(grid, blocks);
  return std::make_unique<CondensingSolver<1>>(grid, blocks);
}

}  // namespace coppice::line
