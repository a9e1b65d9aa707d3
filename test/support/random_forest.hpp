#pragma once

#include <random>
#include <vector>

#include "mesh/line/line_forest.hpp"

namespace coppice::test {

/// A few short stretches of twigs on each level, anywhere: across the seam, at the ends, or under no parent
/// yet.
inline std::vector<RangeSet> random_twigs(const line::LineForest& forest, std::mt19937& random) {
  std::vector<RangeSet> twigs(forest.levels());
  for (int l = 0; l < forest.levels(); ++l) {
    const line::LineLevel& level = forest.level(l);
    for (auto count = random() % 3; count > 0; --count) {
      const Position begin = std::uniform_int_distribution<Position>(-2, level.extent - 1)(random);
      const Position length = std::uniform_int_distribution<Position>(1, 5)(random);
      twigs[l].insert_within({begin, begin + length}, level.extent, level.periodic);
    }
  }
  return twigs;
}

}  // namespace coppice::test
