#pragma once

#include <array>
#include <span>
#include <vector>

#include "physics/point_state.hpp"
#include "physics/problem.hpp"
#include "space/line/line_grid.hpp"

namespace coppice::line {

/// What a problem prescribes at the ends of the domain that one level touches, whatever the solution.
class BoundaryData {
 public:
  BoundaryData(const Problem& problem, const LineGrid& grid) : problem_(problem), grid_(grid) {}

  [[nodiscard]] const Boundary& operator[](Side side) const {
    return side == kLeft ? problem_.at_end(kLeft) : problem_.at_end(kRight);
  }
  /// Whether the level touches this end, and the end has data.
  [[nodiscard]] bool takes_data(Side side) const {
    return grid_.has_boundary(side) && (*this)[side].takes_data();
  }

  /// At each time, the conserved variables of a Dirichlet end. At any other, the value or the derivative of
  /// each primitive variable that has data, and 0 for the rest.
  void evaluate(Side side, std::span<const double> times, std::vector<PointState>& data) const;
  /// Evaluates them once for each node of a step.
  void set_times(std::span<const double> times);
  [[nodiscard]] const PointState& at(Side side, int node) const {
    return data_[side].empty() ? kNoData : data_[side][node];
  }
  [[nodiscard]] double time(int node) const { return times_[node]; }

  /// The state that the data make of `other`, which gives the variables that they hold no value for.
  [[nodiscard]] PointState imposed(Side side, const PointState& data, const PointState& other) const;

  // Of the Dirichlet data of this step.
  [[nodiscard]] double max_value() const;
  [[nodiscard]] double max_speed() const;

 private:
  static constexpr PointState kNoData{};

  void evaluate_variable(Side side, int variable, std::span<const double> times, double* values) const;
  /// The greatest `measure(side, node, state)` of those data, completed by the initial state.
  template <class Measure>
  [[nodiscard]] double max_of(Measure measure) const;
  [[nodiscard]] double x(Side side) const {
    return side == kLeft ? problem_.domain.low.x : problem_.domain.high.x;
  }

  const Problem& problem_;
  const LineGrid& grid_;
  std::vector<double> times_;
  std::array<std::vector<PointState>, 2> data_;  // for each node
  mutable std::vector<double> values_;           // scratch
};

}  // namespace coppice::line
