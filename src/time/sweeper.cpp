#include "time/sweeper.hpp"

#include "time/imex_lu_sweeper.hpp"
#include "time/linearized_sweeper.hpp"
#include "time/semi_implicit_sweepers.hpp"

namespace coppice {

std::unique_ptr<Sweeper> make_sweeper(SweeperKind kind) {
  switch (kind) {
    case SweeperKind::si1:
      return std::make_unique<Si1Sweeper>();
    case SweeperKind::si2:
      return std::make_unique<Si2Sweeper>();
    case SweeperKind::linearized:
      return std::make_unique<LinearizedSweeper>();
    case SweeperKind::imex_ab2:
      return std::make_unique<ImexAb2Sweeper>();
    case SweeperKind::imex_lu:
      return std::make_unique<ImexLuSweeper>();
    case SweeperKind::explicit_lobatto:
      throw std::logic_error("explicit sweeps take a whole step at once");
    case SweeperKind::imex_euler:
      break;
  }
  return std::make_unique<ImexEulerSweeper>();
}

}  // namespace coppice
