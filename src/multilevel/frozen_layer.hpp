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
  void fill(double time, Field& u) { fill(weights_at(time), u); }
  /// Writes a weighted sum of their values at these fractions of a step from `time`.
  void fill(double time, double step, std::span<const double> fractions, std::span<const double> weights,
            Field& u);

 private:
  /// The weights of the coarse level's nodes in time.
  using Weights = std::array<double, kMaxNodes + 1>;

  [[nodiscard]] Weights weights_at(double time) const {
    return coarse_.slab.collocation().weights_at((time - time_) / coarse_.slab.step());
  }
  void fill(const Weights& weights, Field& u);

  const Level& coarse_;
  Level& fine_;
  SpaceTransfer& in_space_;
  double time_ = 0;

  std::vector<Field> values_;  // the values of the frozen elements at each coarse node in time
  std::vector<Pack> now_;      // scratch
};

}  // namespace coppice
