#pragma once

#include <span>
#include <vector>

#include "physics/point_state.hpp"
#include "space/plane/plane_grid.hpp"
#include "space/shared/boundary_rule.hpp"

namespace coppice::plane {

/// What a problem prescribes at the nodes of a level on the boundary, whatever the solution. Node i of edge e
/// is point e n + i.
class BoundaryData {
 public:
  struct Point {
    const BoundaryRule* rule;
    PointState data;  ///< as the rule takes them
  };

  BoundaryData(const Problem& problem, const PlaneGrid& grid)
      : BoundaryData(problem, grid, grid.element.rule.nodes) {}
  /// With these reference coordinates on each edge in place of the nodes.
  BoundaryData(const Problem& problem, const PlaneGrid& grid, std::vector<double> coordinates);

  [[nodiscard]] int edges() const { return grid_.first_on_boundary.back(); }
  /// Sets all points for one time. Throws Breakdown, on this rank alone.
  void evaluate(double time, std::vector<Point>& points);
  [[nodiscard]] PointInTime site(int point, double time) const {
    return {{places_[0][point], places_[1][point]}, time};
  }
  /// The greatest magnitude, and the greatest speed, of the Dirichlet data among such points.
  [[nodiscard]] std::pair<double, double> lane_max(std::span<const Point> points, double time) const;

 private:
  void follow_mesh();
  /// Sets `values_` to a function on a side, this far within the domain.
  void sample(const Function& function, Side side, double time, double inset = 0);
  /// The same for its derivative across the side.
  void sample_slope(const Function& function, Side side, double time);
  void add_data(const BoundaryRule& rule, Side side, double time, std::span<Point> points);

  const Problem& problem_;
  const PlaneGrid& grid_;
  std::vector<double> coordinates_;
  int count_;                                       // of those
  std::array<std::vector<BoundaryRule>, 4> rules_;  // of the parts of each side
  int version_ = -1;                                // of the grid
  std::array<std::vector<double>, 2> places_;
  // Scratch.
  std::vector<double> moved_;
  std::vector<double> values_;
};

}  // namespace coppice::plane
