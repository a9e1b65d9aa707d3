#pragma once

#include <vector>

#include "space/level_data.hpp"
#include "space/plane/data/boundary_check.hpp"
#include "space/plane/data/initial_data.hpp"
#include "space/plane/plane_operator.hpp"

namespace coppice::plane {

class PlaneData final : public LevelData {
 public:
  PlaneData(const InitialState& state, const PlaneGrid& grid, PlaneOperator& dg)
      : state_(state),
        grid_(grid),
        dg_(dg),
        initial_(state, grid),
        boundary_(state.problem, grid),
        sides_(state, grid, dg) {}

  void interpolate_initial(Field& u, double shift) const override { initial_.interpolate(u, shift); }
  void sample_initial(Field& u, Field& jumps) const override { initial_.sample(u, jumps); }
  void probe_initial(const Field& u, double count, double enough, Field& missed) const override {
    grid_.ranks().together([&] { initial_.probe(u, count, enough, missed); });
  }
  void missed_in_space(double step, double speed, Field& missed) const override;
  void missed_along_sides(const Field& u, double time, double speed, double duration,
                          Field& missed) override {
    sides_.raise(u, time, speed, duration, missed);
  }
  [[nodiscard]] double missed_in_time(const Rule& difference, double step, double speed,
                                      const std::vector<Mask>& watched) override;
  [[nodiscard]] double boundary_speed(double time) const override;
  [[nodiscard]] double max_at_boundary_data(const Field& values) const override;

 private:
  // Both return the square of a norm.
  [[nodiscard]] double missed_of_sources(const Rule& difference, const std::vector<Mask>& watched);
  [[nodiscard]] double missed_at_boundary(const Rule& difference, double step, double speed,
                                          const std::vector<Mask>& watched);

  const InitialState& state_;
  const PlaneGrid& grid_;
  PlaneOperator& dg_;
  InitialData initial_;
  BoundaryData boundary_;
  BoundaryCheck sides_;
  std::vector<BoundaryData::Point> points_;  // scratch
};

}  // namespace coppice::plane
