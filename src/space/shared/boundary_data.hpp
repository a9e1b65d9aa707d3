#pragma once

#include <optional>
#include <span>
#include <vector>

#include "space/discretization.hpp"
#include "space/grid.hpp"
#include "space/shared/boundary_rule.hpp"

namespace coppice {

/// What a problem prescribes on the boundary faces of a level, at given times. It does not depend on the
/// solution.
///
/// The points are numbered face by face, in the order of Grid::boundary_faces.
class BoundaryData {
 public:
  /// Stands in place of a node for the current stage of an explicit step.
  static constexpr int kStage = -2;

  /// The condition at one point and time.
  struct Value {
    const BoundaryRule* rule;
    PointState data;  ///< in the variables that BoundaryRule expects
  };

  /// Samples the data at the face points of the grid.
  BoundaryData(const Problem& problem, const Grid& grid)
      : BoundaryData(problem, grid, grid.element.rule.nodes) {}
  /// Samples the data on the lattice of these reference coordinates on each face.
  BoundaryData(const Problem& problem, const Grid& grid, std::vector<double> coordinates);

  /// Evaluates the data at each of these times. Throws Breakdown, on this rank alone.
  void evaluate(std::span<const double> times);
  /// Calls evaluate() on all ranks together, so that a Breakdown is thrown on all of them.
  void set_times(std::span<const double> times) {
    grid_.ranks().together([&] { evaluate(times); });
  }

  /// Sets the time and the data of the node kStage.
  void set_stage(const Stage& stage);

  [[nodiscard]] int size() const { return points_.size(); }
  [[nodiscard]] int times() const { return static_cast<int>(times_.size()); }
  [[nodiscard]] double time(int node) const { return node == kStage ? stage_time_ : times_[node]; }
  [[nodiscard]] const Value& at(int node, int point) const {
    return values_[(node == kStage ? row_of_stage_ : node) * size() + point];
  }
  [[nodiscard]] const Face& face(int point) const { return grid_.boundary_faces[point / per_face_]; }
  /// The outward unit normal.
  [[nodiscard]] const Vector& normal(int point) const { return normals_[point]; }
  /// A point and the time of a node. The point lies a rounding error inside the domain, where the
  /// coefficients hold.
  [[nodiscard]] PointInTime where(int point, int node) const {
    return {inside(point, resolution_), time(node)};
  }
  /// The rules of the parts of a boundary.
  [[nodiscard]] const std::vector<BoundaryRule>& rules(int boundary) const { return rules_[boundary]; }
  /// Whether any part of a face's boundary has data.
  [[nodiscard]] bool takes_data(const Face& face) const;

  // The maxima of the Dirichlet data, over all times and all ranks. The speed is scaled as
  // WaveSpeeds::max_sum() is.
  [[nodiscard]] double max_value() const;
  [[nodiscard]] double max_speed() const;

 private:
  /// The points from `begin` up to, but without, `end`.
  struct Points {
    int begin;
    int end;
    [[nodiscard]] int size() const { return end - begin; }
  };

  void follow_mesh();
  [[nodiscard]] Point inside(int point, double depth) const;
  /// Sets `samples_` to a function at the `coordinates`, time by time. With `at_start`, all times count as 0.
  void sample(const Function& function, const Function::Coordinates& coordinates, bool at_start);
  void sample_values(const Function& function, Points points, bool at_start);
  void sample_slopes(const Function& function, Points points, bool at_start);
  void add_data(const BoundaryRule& rule, Points points);
  /// Sets `varying_`.
  void find_varying();
  /// The largest `measure(point, node, state)` of the Dirichlet data. The initial state supplies the
  /// variables that a mixed boundary does not prescribe.
  template <class Measure>
  [[nodiscard]] double max_of(Measure measure) const;

  const Problem& problem_;
  const Grid& grid_;
  double resolution_;
  std::vector<double> coordinates_;
  int per_face_;
  std::vector<std::vector<BoundaryRule>> rules_;
  int version_ = -1;  // the Grid::version that the points belong to
  PointList points_;
  std::vector<Vector> normals_;
  std::vector<double> times_;
  std::vector<Value> values_;  // a row for each time, and one for a stage

  /// A point whose data change within the step. They are rough if they, or their rule, jump there.
  struct Varying {
    int point;
    bool is_rough;
  };
  std::optional<std::vector<Varying>> varying_;  // found at the first stage of a step
  double stage_time_ = 0;
  int row_of_stage_ = 0;
  // Scratch.
  PointList moved_;
  std::vector<double> samples_;
};

}  // namespace coppice
