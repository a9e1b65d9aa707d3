#pragma once

#include "fields/launch.hpp"
#include "multilevel/flux_register.hpp"
#include "multilevel/frozen_layer.hpp"

namespace coppice {

/// What joins a level to its parent level.
struct Link {
  Link(Space& space, Level& coarse, Level& fine)
      : coarse(coarse),
        fine(fine),
        in_space(space.transfer(fine.grid.mesh.number)),
        fluxes(coarse, fine, space.coarse_fine_faces(fine.grid.mesh.number)),
        frozen_layer(coarse, fine, in_space) {
    follow_nodes();
  }

  /// Gives the twigs of a coarse field their children's solution.
  void project(const Field& from, Field& to) {
    in_space.prepare_receiving({&to, 1});
    for_each_batch("project", fine.grid.batches,
                   [&](int b) { in_space.project(b, from[b], coarse.grid.twig, to); });
    in_space.deliver(coarse.grid.twig);
    in_space.match_totals(coarse.grid.twig);
  }

  /// To be called when either level has changed its nodes.
  void follow_nodes() { in_time = &time_transfer(coarse.slab.nodes(), fine.slab.nodes()); }

  Level& coarse;
  Level& fine;
  SpaceTransfer& in_space;
  const TimeTransfer* in_time = nullptr;
  FluxRegister fluxes;
  FrozenLayer frozen_layer;
};

}  // namespace coppice
