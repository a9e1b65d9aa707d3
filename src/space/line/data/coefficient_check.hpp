#pragma once

#include <vector>

#include "space/line/terms/function_projector.hpp"
#include "space/shared/initial_state.hpp"

namespace coppice::line {

/// Finds the elements whose nodes may overlook a peak in a profile, which is a coefficient of the problem as
/// a function of x. The solution cannot show this error, since it never feels that peak.
class CoefficientCheck {
 public:
  CoefficientCheck(const InitialState& state, const LineGrid& grid)
      : state_(state), grid_(grid), projector_(grid) {}

  /// Implements LevelData::missed_of_coefficients(). A relative error of a profile is assumed to cause the
  /// same relative error of the solution.
  void raise(const Field& u, Field& missed);

 private:
  void measure_profiles();
  void update();

  const InitialState& state_;
  const LineGrid& grid_;
  FunctionProjector projector_;
  std::vector<double> magnitudes_;  // max|profile|, for each profile
  Field left_out_;                  // on each element, the L2 error of a projected profile over its magnitude
  bool any_ = false;
  int version_ = -1;  // the version of the grid for which `left_out_` holds
  // Scratch.
  std::vector<int> slots_;
  Field values_;
};

}  // namespace coppice::line
