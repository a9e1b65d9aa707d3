#pragma once

#include <vector>

#include "space/level_operator.hpp"
#include "space/plane/terms/boundary_data.hpp"
#include "space/shared/initial_state.hpp"

namespace coppice::plane {

/// Compares the boundary data at the nodes of a level with those at many more points. That finds a narrow
/// part of a side, and the error with which the nodes integrate a jump. The solution shows neither.
class BoundaryCheck {
 public:
  BoundaryCheck(const InitialState& state, const PlaneGrid& grid, const LevelOperator& dg);

  /// As LevelData::missed_along_sides().
  void raise(const Field& u, double time, double speed, double duration, Field& missed);

 private:
  /// What the nodes miss of a function along an edge.
  struct Miss {
    double integral = 0;
    double norm = 0;
  };
  /// What the data ask of the conserved variables: a change of their values, and their slopes.
  using Demand = std::array<PointState, 2>;

  /// Sets `misses` for one time, by edge and component: those of the values, and those of the slopes.
  void measure(const Field& u, double time, std::vector<std::array<Miss, 2>>& misses);
  void find_demands(const BoundaryData& data, const std::vector<BoundaryData::Point>& points, int edge,
                    const Field& u, double time, std::vector<Demand>& demands) const;
  [[nodiscard]] Miss compare(int kind, int component, double length) const;

  const InitialState& state_;
  const PlaneGrid& grid_;
  const LevelOperator& dg_;
  Rule probes_;
  KernelMatrix to_probes_;
  BoundaryData on_nodes_;
  BoundaryData on_probes_;
  // Scratch.
  std::vector<std::array<Miss, 2>> now_;
  std::vector<std::array<Miss, 2>> another_time_;
  // The same, for the nodes and for the probes.
  std::array<std::vector<BoundaryData::Point>, 2> points_;
  std::array<std::vector<Demand>, 2> demands_;
};

}  // namespace coppice::plane
