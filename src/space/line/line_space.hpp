#pragma once

#include "space/line/data/line_data.hpp"
#include "space/line/dg_operator.hpp"
#include "space/line/line_shock_region.hpp"
#include "space/line/transfer/line_transfer.hpp"
#include "space/line/transfer/patch_ends.hpp"
#include "space/shared/space_of.hpp"

namespace coppice::line {

/// The parts of the discretisation of a problem on an interval, as SpaceOf needs them.
struct LineKind {
  using LevelGrid = LineGrid;
  using Operator = DgOperator;
  using Data = LineData;
  using Transfer = LineTransfer;
  using Faces = PatchEnds;

  LineKind(const Problem& problem, const LevelShape& base, const Ranks& /*ranks*/)
      : medium(problem, base.elements), shock_region(problem), forest(base.elements, problem.periodic()) {}

  [[nodiscard]] LineGrid make_grid(int level, const LevelShape& shape) const {
    return {level == kLeaves ? leaves : forest.level(level), medium, shape.degree};
  }
  static PatchEnds make_faces(const LineGrid& coarse, const LineGrid& fine, const Transfer& /*transfer*/) {
    return {coarse, fine};
  }
  void chain_leaves() { forest.chain_leaves(leaves); }

  Medium medium;
  LineShockRegion shock_region;
  LineForest forest;
  LineLevel leaves;
};

using LineSpace = SpaceOf<LineKind>;

}  // namespace coppice::line
