#pragma once

#include <vector>

#include "space/line/dg_operator.hpp"
#include "time/slab.hpp"

namespace coppice {

/// The resolution of one level.
struct LevelShape {
  Position elements = 0;  ///< if the level covered the domain
  int degree = 0;
  int nodes = 0;
};

/// The discretisation and the solution on one level of the forest.
struct Level {
  Level(const Problem& problem, const MeshLevel& mesh, const LevelShape& shape, const SpaceOptions& options)
      : grid(mesh, problem.left, problem.right, shape.degree, problem.equation->components()),
        space(problem, grid, options),
        slab(space, shape.nodes) {
    grid.shape(state);
  }

  [[nodiscard]] LevelShape shape() const { return {grid.mesh.extent, grid.degree, slab.nodes()}; }

  Grid grid;
  DgOperator space;
  Slab slab;
  Field state;                   ///< the solution at the end of the last accepted step
  Field previous_end;            ///< u_M before the last iteration
  std::vector<Field> projected;  ///< V at each node, on the twigs
};

}  // namespace coppice
