#pragma once

#include "space/level_data.hpp"
#include "space/line/data/coefficient_check.hpp"
#include "space/line/data/initial_data.hpp"
#include "space/line/dg_operator.hpp"

namespace coppice::line {

class LineData final : public LevelData {
 public:
  LineData(const InitialState& state, const LineGrid& grid, DgOperator& dg)
      : state_(state),
        grid_(grid),
        dg_(dg),
        initial_(state, grid, dg.boundaries()),
        coefficients_(state, grid) {}

  void interpolate_initial(Field& u, double shift) const override { initial_.interpolate(u, shift); }
  void sample_initial(Field& u, Field& jumps) const override { initial_.sample(u, jumps); }
  void probe_initial(const Field& u, double count, double enough, Field& missed) const override;
  void missed_in_space(double step, double speed, Field& missed) const override;
  void missed_of_coefficients(const Field& u, Field& missed) override { coefficients_.raise(u, missed); }
  [[nodiscard]] double missed_in_time(const Rule& difference, double step, double speed,
                                      const std::vector<Mask>& watched) override;
  [[nodiscard]] double boundary_speed(double time) const override;
  [[nodiscard]] double max_at_boundary_data(const Field& values) const override;

 private:
  [[nodiscard]] bool leaf_takes_data(Side side) const;
  [[nodiscard]] double missed_of_sources(const Rule& difference, const std::vector<Mask>& watched);
  [[nodiscard]] double missed_at_boundary(Side side, const Rule& difference, double step, double speed);

  const InitialState& state_;
  const LineGrid& grid_;
  DgOperator& dg_;
  InitialData initial_;
  CoefficientCheck coefficients_;
  // Scratch.
  Field integral_;
  std::vector<PointState> states_;
};

}  // namespace coppice::line
