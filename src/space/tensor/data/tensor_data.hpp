#pragma once

#include "space/level_data.hpp"
#include "space/tensor/data/boundary_check.hpp"
#include "space/tensor/tensor_grid.hpp"

namespace coppice::tensor {

/// The LevelData of quadrilaterals or hexahedra. It puts the initial state on the nodes and finds its jumps.
template <int Dim>
class TensorData final : public LevelData {
 public:
  TensorData(const InitialState& state, const TensorGrid<Dim>& grid, const LevelOperator& dg)
      : LevelData(state, grid, dg), state_(state), grid_(grid), boundary_check_(state, grid, dg) {}

  void interpolate_initial(Field& u, double shift) const override;
  void probe_initial(const Field& u, double count, double enough, Field& missed) const override {
    grid_.ranks().together([&] { probe(u, count, enough, missed); });
  }
  void missed_along_sides(const Field& u, double time, double speed, double duration,
                          Field& missed) override {
    boundary_check_.raise(u, time, speed, duration, missed);
  }

 private:
  void sample_inside(Field& u, Field& jumps) const override;
  /// Does this rank's part of probe_initial(), and throws Breakdown on this rank alone.
  void probe(const Field& u, double count, double enough, Field& missed) const;
  /// InitialState::distance() for a batch of states whose components lie `stride` apart.
  [[nodiscard]] Pack distance(const Pack* a, const Pack* b, int stride) const;
  /// Raises `jumps` to the jumps inside the elements, and gives each element with a large one its subcell
  /// means.
  void mend_jumps_within(Field& u, Field& jumps) const;
  struct JumpsWithin {
    Pack size;          ///< what remains of `largest_step` after bisection, or 0
    Pack largest_step;  ///< between two neighbouring nodes
  };
  [[nodiscard]] JumpsWithin jumps_within(const Pack* u, PointPacks at) const;
  /// The means of the initial state on the subcells of an element that holds a jump of this size. Each node
  /// has a subcell as large as its weight. As nodal values, the means have the right totals, keep the bounds
  /// of the data, and leave the jump one node wide.
  [[nodiscard]] std::vector<PointState> subcell_means(int slot, double jump) const;

  const InitialState& state_;
  const TensorGrid<Dim>& grid_;
  BoundaryCheck boundary_check_;
};

}  // namespace coppice::tensor
