#pragma once

#include <vector>

#include "multilevel/level.hpp"

namespace coppice {

/// Gives the frozen elements of a level with steps of its own their parents' polynomials in space and time.
class FrozenLayer {
 public:
  FrozenLayer(const Level& coarse, Level& fine, SpaceTransfer& in_space)
      : coarse_(coarse), fine_(fine), in_space_(in_space) {}

  /// Interpolates, in space, the step that the coarse level has just solved and that starts at `time`.
  void open(double time);
  /// Writes the frozen elements of a field of the fine level, for a time within that step.
  void fill(double time, Field& u);

 private:
  const Level& coarse_;
  Level& fine_;
  SpaceTransfer& in_space_;
  double time_ = 0;

  std::vector<Field> values_;  // the values of the frozen elements at each coarse node in time
  std::vector<Pack> now_;      // scratch
};

}  // namespace coppice
