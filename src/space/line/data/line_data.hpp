#pragma once

#include <vector>

#include "space/level_data.hpp"
#include "space/line/data/coefficient_check.hpp"

namespace coppice::line {

/// The data of a problem on one level of a line. LevelData describes the public members.
class LineData final : public LevelData {
 public:
  LineData(const InitialState& state, const LineGrid& grid, const LevelOperator& dg)
      : LevelData(state, grid, dg), state_(state), grid_(grid), coefficients_(state, grid) {}

  void interpolate_initial(Field& u, double shift) const override;
  /// Every level uses the same equally spaced points, so that none loses a feature that its parent has found.
  void probe_initial(const Field& u, double count, double enough, Field& missed) const override;
  void missed_of_coefficients(const Field& u, Field& missed) override { coefficients_.raise(u, missed); }

 private:
  struct Integral {
    PointState value{};
    PointState total{};  ///< ∫ c A u dx, with the capacity c and the area A
    double jump = 0;     ///< the largest jump met, in units of the first variable
    int evaluations = 0;
  };

  void sample_inside(Field& u, Field& jumps) const override;
  [[nodiscard]] bool is_jump(double size) const;
  /// The limit at `x` from the side to which `direction` points.
  [[nodiscard]] PointState limit_at(double x, double direction) const;
  void nodal_values(int slot, double shift, std::vector<PointState>& values) const;
  /// The jump between an element's value at one end and what lies beyond.
  [[nodiscard]] double jump_at_end(int slot, Side side, const PointState& inner) const;

  [[nodiscard]] bool looks_smooth(const std::vector<PointState>& values) const;
  void integrate(double from, double to, Integral& integral) const;
  /// If the element holds a jump, replaces its values and returns the size of the jump.
  double resolve_jump(int slot, std::vector<PointState>& values) const;

  /// Moves the values towards their maximum or minimum until their mass-weighted integrals are `totals`, as
  /// far as their range allows.
  void keep_totals(int slot, const PointState& totals, std::vector<PointState>& values) const;
  /// Sets the values to the L2 projection of an earlier run's pieces, and returns their largest jump.
  double project_stored(int slot, std::vector<PointState>& values) const;

  const InitialState& state_;
  const LineGrid& grid_;
  CoefficientCheck coefficients_;
  /// A distance that rounding errors in x cannot bridge.
  double resolution_ = state_.problem.resolution();
};

}  // namespace coppice::line
