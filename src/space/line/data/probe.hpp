#pragma once

#include <functional>

#include "physics/point_state.hpp"
#include "space/line/line_grid.hpp"

namespace coppice::line {

/// Compares polynomials with the function that they stand for, at equally spaced points across the domain.
/// Every level uses the same points, so that none loses what its parent has found.
struct Probe {
  /// Writes component c at pack i of the n places to `values[c * n + i]`.
  std::function<void(int n, const Pack* x, Pack* values)> function;
  PointState weights;  ///< of the components in the error
  double count;        ///< of the points

  /// Raises `missed` to the L2 error of u on each active element that is not yet above `enough`.
  void raise(const LineGrid& grid, const Field& u, double enough, Field& missed) const;
};

}  // namespace coppice::line
