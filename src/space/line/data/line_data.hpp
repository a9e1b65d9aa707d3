#pragma once

#include "space/level_data.hpp"
#include "space/line/data/coefficient_check.hpp"
#include "space/line/data/initial_data.hpp"
#include "space/line/data/probe.hpp"

namespace coppice::line {

class LineData final : public LevelData {
 public:
  LineData(const InitialState& state, const LineGrid& grid, const LevelOperator& dg)
      : LevelData(state, grid, dg),
        state_(state),
        grid_(grid),
        initial_(state, grid),
        coefficients_(state, grid) {}

  void interpolate_initial(Field& u, double shift) const override { initial_.interpolate(u, shift); }
  void probe_initial(const Field& u, double count, double enough, Field& missed) const override {
    raise_by_probes(state_, grid_, u, count, enough, missed);
  }
  void missed_of_coefficients(const Field& u, Field& missed) override { coefficients_.raise(u, missed); }

 private:
  void sample_inside(Field& u, Field& jumps) const override { initial_.sample(u, jumps); }

  const InitialState& state_;
  const LineGrid& grid_;
  InitialData initial_;
  CoefficientCheck coefficients_;
};

}  // namespace coppice::line
