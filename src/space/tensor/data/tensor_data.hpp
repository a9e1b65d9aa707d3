#pragma once

#include "space/level_data.hpp"
#include "space/tensor/data/boundary_check.hpp"
#include "space/tensor/data/initial_data.hpp"

namespace coppice::tensor {

template <int Dim>
class TensorData final : public LevelData {
 public:
  TensorData(const InitialState& state, const TensorGrid<Dim>& grid, const LevelOperator& dg)
      : LevelData(state, grid, dg),
        ranks_(grid.ranks()),
        initial_(state, grid),
        boundary_check_(state, grid, dg) {}

  void interpolate_initial(Field& u, double shift) const override { initial_.interpolate(u, shift); }
  void probe_initial(const Field& u, double count, double enough, Field& missed) const override {
    ranks_.together([&] { initial_.probe(u, count, enough, missed); });
  }
  void missed_along_sides(const Field& u, double time, double speed, double duration,
                          Field& missed) override {
    boundary_check_.raise(u, time, speed, duration, missed);
  }

 private:
  void sample_inside(Field& u, Field& jumps) const override { initial_.sample(u, jumps); }

  const Ranks& ranks_;
  InitialData<Dim> initial_;
  BoundaryCheck boundary_check_;
};

}  // namespace coppice::tensor
