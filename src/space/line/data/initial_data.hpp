#pragma once

#include <vector>

#include "space/line/line_grid.hpp"
#include "space/shared/initial_state.hpp"

namespace coppice::line {

/// Puts the initial state on the nodes of a level, and finds its jumps. See LevelData.
class InitialData {
 public:
  InitialData(const InitialState& state, const LineGrid& grid);

  void interpolate(Field& u, double shift) const;
  void sample(Field& u, Field& jumps) const;

 private:
  struct Integral {
    PointState value{};
    PointState total{};  ///< weighted by c A
    double jump = 0;     ///< the greatest one met, in units of the first variable
    int evaluations = 0;
  };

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

  /// Gives the values these totals by the mass, without leaving their range.
  void keep_totals(int slot, const PointState& totals, std::vector<PointState>& values) const;
  /// Sets the values to the L2 projection of an earlier run's pieces, and returns their greatest jump.
  double project_stored(int slot, std::vector<PointState>& values) const;

  const InitialState& state_;
  const LineGrid& grid_;

  double resolution_;  // a distance that rounding errors in x cannot bridge
};

}  // namespace coppice::line
