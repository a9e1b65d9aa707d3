#include "space/line/solvers/direct_solver.hpp"

namespace coppice {

std::unique_ptr<ImplicitSolver> make_direct_solver(const Grid& grid, int block, Coupling coupling) {
  if (block > 1) return make_coupled_direct_solver(grid, block, coupling);
  return std::make_unique<DirectSolver<1>>(grid, coupling);
}

}  // namespace coppice
