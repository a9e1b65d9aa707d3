#pragma once

#include <vector>

#include "space/tensor/tensor_grid.hpp"
#include "space/shared/initial_state.hpp"

namespace coppice::tensor {

/// Puts the initial state on the nodes of a level, and finds its jumps. See LevelData.
template <int Dim>
class InitialData {
 public:
  InitialData(const InitialState& state, const TensorGrid<Dim>& grid) : state_(state), grid_(grid) {}

  void interpolate(Field& u, double shift) const;
  void sample(Field& u, Field& jumps) const;
  /// Throws Breakdown on this rank alone.
  void probe(const Field& u, double count, double enough, Field& missed) const;

 private:
  /// As InitialState::distance(), for states whose components are `stride` apart.
  [[nodiscard]] Pack distance(const Pack* a, const Pack* b, int stride) const;
  /// Raises `jumps` by those within the elements, which get their part_means().
  void mend_jumps_within(Field& u, Field& jumps) const;
  /// The jump that is left after closing in on the greatest difference between two neighbouring nodes.
  [[nodiscard]] Pack jumps_within(const Pack* u, PointPacks at) const;
  /// The means on the parts of an element that the weights of its nodes stand for, if it holds a jump of this
  /// size. As nodal values they have the right totals, keep the bounds of the data, and leave the jump one
  /// node wide.

  [[nodiscard]] std::vector<PointState> part_means(int slot, double jump) const;

  const InitialState& state_;
  const TensorGrid<Dim>& grid_;
};

}  // namespace coppice::tensor
