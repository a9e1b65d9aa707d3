#pragma once

#include <vector>

#include "space/space.hpp"
#include "time/slab.hpp"

namespace coppice {

/// The discretisation and the solution on one level of the forest.
struct Level {
  Level(Space& space, int number, int nodes)
      : grid(space.grid(number)), dg(space.dg(number)), data(space.data(number)), slab(dg, nodes) {
    grid.shape(state);
  }

  const Grid& grid;
  LevelOperator& dg;
  LevelData& data;
  Slab slab;
  Field state;                   ///< the solution at the end of the last accepted step
  Field previous_end;            ///< u_M before the last iteration
  std::vector<Field> projected;  ///< V at each node, on the twigs
};

}  // namespace coppice
