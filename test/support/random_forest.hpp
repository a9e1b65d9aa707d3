#pragma once

#include <random>
#include <vector>

#include "mesh/forest.hpp"

namespace coppice::test {

/// A few short stretches of twigs on each level of any forest. They often lie at the first or the last
/// position, wrap around between the two, or have no parent yet.
template <class AnyForest>
std::vector<RangeSet> random_twigs(const AnyForest& forest, std::mt19937& random) {
  std::vector<RangeSet> twigs(forest.levels());
  for (int l = 0; l < forest.levels(); ++l) {
    const Position extent = forest.level(l).extent;
    bool wraps = true;
    if constexpr (requires { forest.level(l).periodic; }) wraps = forest.level(l).periodic;
    for (auto count = random() % 3; count > 0; --count) {
      const Position begin = std::uniform_int_distribution<Position>(-2, extent - 1)(random);
      const Position length = std::uniform_int_distribution<Position>(1, 5)(random);
      twigs[l].insert_within({begin, begin + length}, extent, wraps);
    }
  }
  return twigs;
}

}  // namespace coppice::test
