#pragma once

#include <vector>

#include "space/level_operator.hpp"
#include "space/shared/initial_state.hpp"

namespace coppice::tensor {

/// Compares the boundary data at the nodes of a level with those at many more points. That finds a narrow
/// part of a boundary, and the error with which the nodes integrate a jump. The solution shows neither.
class BoundaryCheck {
 public:
  BoundaryCheck(const InitialState& state, const Grid& grid, const LevelOperator& dg);

  /// Does the work of LevelData::missed_along_sides().
  void raise(const Field& u, double time, double speed, double duration, Field& missed);

 private:
  /// The error of interpolating a function at the nodes of a face: the magnitude of its integral, and its L2
  /// norm.
  struct Miss {
    double integral = 0;
    double norm = 0;
  };
  /// A quantity for each of the two kinds of data: the change of value that Dirichlet data demand of a
  /// component, and the slope that Neumann data demand.
  template <class Quantity>
  struct ByKind {
    Quantity value{};
    Quantity slope{};
  };
  using Demands = std::vector<ByKind<PointState>>;

  /// Sets the misses at one time, by face and component.
  void measure(const Field& u, double time, std::vector<ByKind<Miss>>& misses);
  void find_demands(const BoundaryData& data, int face, const Field& u, Demands& demands) const;
  [[nodiscard]] Miss compare(PointState ByKind<PointState>::* kind, int component, double area) const;

  const InitialState& state_;
  const Grid& grid_;
  const LevelOperator& dg_;
  Rule probes_;                  // along each axis of a face
  std::vector<double> weights_;  // the weights of the probes of a face, which add up to 1
  KernelMatrix to_probes_;
  BoundaryData on_nodes_;
  BoundaryData on_probes_;
  // Scratch.
  Demands at_nodes_;
  Demands at_probes_;
};

}  // namespace coppice::tensor
