// This file is separate from block_solver.cpp, because only the scalar kernels gain from the compiler options
// that unroll loops in full.

#include "space/line/solvers/condensing_solver.hpp"

namespace coppice::line {
namespace {

template <int B>
std::unique_ptr<BlockSolver> make_from(const LineGrid& grid, Blocks blocks) {
  if constexpr (B < kMaxComponents) {
    if (grid.components > B) return make_from<B + 1>(grid, blocks);
  }
  return std::make_unique<CondensingSolver<B>>(grid, blocks);
}

}  // namespace

std::unique_ptr<BlockSolver> make_system_solver(const LineGrid& grid, Blocks blocks) {
  return make_from<2>(grid, blocks);
}

}  // namespace coppice::line
