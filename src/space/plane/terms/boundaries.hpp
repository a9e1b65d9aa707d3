#pragma once

#include <span>
#include <vector>

#include "space/plane/terms/boundary_data.hpp"

namespace coppice::plane {

/// How the boundary of the domain enters the fluxes of one level.
///
/// The members that take a batch change only its lanes on the boundary. Their arrays hold one side: component
/// c of its node i is at `c * stride + i`.
class Boundaries {
 public:
  /// What a linear diffusion operator makes of one component on one edge.
  struct Hold {
    bool held = false;       ///< at a value
    double leak = 0;         ///< otherwise, how much the outward slope falls as the value rises
    double diffusivity = 0;  ///< of the data, where it depends on the state
  };

  Boundaries(const Problem& problem, const PlaneGrid& grid)
      : data(problem, grid), equation_(*problem.equation), grid_(grid) {}

  /// Evaluates the data once for each node of a step.
  void set_times(std::span<const double> times);
  [[nodiscard]] double time(int node) const { return times_[node]; }
  [[nodiscard]] int times() const { return static_cast<int>(times_.size()); }
  [[nodiscard]] const BoundaryData::Point& at(int node, int point) const { return points_[node][point]; }
  /// As BoundaryData::greatest(), over the step.
  [[nodiscard]] std::pair<double, double> lane_max() const;
  /// Fixes what diffusion holds in a step from u.
  void begin_step(const Field& u);
  [[nodiscard]] const Hold& hold(int edge, int component) const {
    return holds_[edge * grid_.components + component];
  }

  void set_outer_states(int node, const Field& u, int batch, Side side, int stride, Pack* outer) const;
  /// Lets nothing but the reflected components' flux through a wall.
  void close_walls(int node, int batch, Side side, int stride, Pack* flux) const;

  /// Sets the `jump` from the inner to the outer value of each component that is held. Any other has none,
  /// and its `slope` across the side is given. Where the diffusivity may vanish with u, `state` moves halfway
  /// to the data.
  void set_diffusive_values(int node, const Field& u, int batch, Side side, int stride, Pack* jump,
                            Pack* slope, Pack* state) const;
  /// Lets only those components diffuse through a wall that it holds.
  void insulate_walls(int node, int batch, Side side, int stride, Pack* flux) const;

  /// Calls `visit(lane, edge)` for the lanes of a batch whose side lies on the boundary.
  template <class Visit>
  void for_each_lane(int batch, Side side, Visit visit) const {
    for (int l = 0; l < kLanes; ++l) {
      if (const int edge = grid_.beyond(batch, side).edges[l]; edge != kNoElement && edge < data.edges())
        visit(l, edge);
    }
  }

  BoundaryData data;

 private:
  [[nodiscard]] BoundaryRule::Inside inside(const BoundaryRule& rule, const Field& u, int edge, int i) const;
  [[nodiscard]] bool holds_value(const BoundaryRule& rule, int edge, int component) const;
  /// Whether a wall holds a component at 0.
  [[nodiscard]] bool sticks(const BoundaryRule& rule, int component) const;
  [[nodiscard]] bool all_waves_leave(const Field& u, int edge) const;
  void add_holds(const Field& u, int edge, int i);

  const Equation& equation_;
  const PlaneGrid& grid_;
  std::vector<double> times_;
  std::vector<std::vector<BoundaryData::Point>> points_;  // for each node
  std::vector<char> open_;                                // for each edge
  std::vector<Hold> holds_;
};

}  // namespace coppice::plane
