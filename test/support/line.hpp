#pragma once

#include "multilevel/hierarchy.hpp"
#include "space/line/line_space.hpp"

namespace coppice::test {

/// A hierarchy in one dimension, with its grids at hand.
struct Line {
  Line(const Problem& problem, const std::vector<LevelShape>& shapes, const SpaceOptions& options = {},
       const TransferOptions& transfer = {})
      : space(problem, shapes[0], options, transfer), hierarchy(space, shapes[0].nodes) {
    for (std::size_t l = 1; l < shapes.size(); ++l) hierarchy.add_level(shapes[l]);
  }

  line::LineSpace space;
  Hierarchy hierarchy;
};

}  // namespace coppice::test
