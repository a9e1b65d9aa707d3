#pragma once

#include <vector>

#include "space/line/terms/function_projector.hpp"
#include "space/shared/initial_state.hpp"

namespace coppice::line {

/// Finds the elements whose nodes may overlook a peak in a profile of the problem. The solution cannot tell,
/// since it never feels that peak.
class CoefficientCheck {
 public:
  CoefficientCheck(const InitialState& state, const LineGrid& grid)
      : state_(state), grid_(grid), projector_(grid) {}

  /// A profile that is off by a share is taken to put the solution off by as much. See LevelData.
  void raise(const Field& u, Field& missed);

 private:
  void measure_profiles();
  void update();

  const InitialState& state_;
  const LineGrid& grid_;
  FunctionProjector projector_;
  std::vector<double> magnitudes_;  // of the profiles
  Field left_out_;                  // the L2 norm on each element, over that magnitude
  bool any_ = false;
  int version_ = -1;  // of the grid, for which it holds
  // Scratch.
  std::vector<int> slots_;
  Field values_;
};

}  // namespace coppice::line
