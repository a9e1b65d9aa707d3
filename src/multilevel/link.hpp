#pragma once

#include "multilevel/flux_register.hpp"

namespace coppice {

/// What joins a level to its parent level.
struct Link {
  Link(Space& space, Level& coarse, Level& fine)
      : coarse(coarse),
        fine(fine),
        in_space(space.transfer(fine.grid.mesh.number)),
        fluxes(coarse, fine, space.borders(fine.grid.mesh.number)) {
    follow_nodes();
  }

  /// To be called when either level has changed its nodes.
  void follow_nodes() { in_time = &time_transfer(coarse.slab.nodes(), fine.slab.nodes()); }

  Level& coarse;
  Level& fine;
  SpaceTransfer& in_space;
  const TimeTransfer* in_time = nullptr;
  FluxRegister fluxes;
};

}  // namespace coppice
