#pragma once

#include <cmath>
#include <functional>
#include <optional>

#include "control/growth.hpp"
#include "mesh/element.hpp"

namespace coppice {

/// The spatial estimates of the initial data on a uniform grid.
struct ErrorScan {
  double fraction_above = 0;  ///< the fraction of the elements whose estimate exceeds the threshold
  double total = 0;           ///< the root sum of squares of the estimates
};

/// What planning for a tolerance knows of a problem.
struct DataReport {
  double volume = 1;
  double length = 1;  ///< along x
  int dimension = 1;
  double elongation = 1;  ///< `length` over the side of a square of the same area
  /// The domain is a mesh. `length` is then the width of its narrowest block, and the elongation is 1 over
  /// the blocks along the side of a square that has as many.
  bool is_mesh = false;
  double reach = 1;  ///< the largest distance of a point from the origin, over the length of the domain
  /// The largest magnitude of the watched variables, in the initial and the boundary data.
  double scale = 0;
  /// The largest jumps that no viscosity smooths: in the initial data, and in the data that enter later.
  double initial_jump = 0;
  double later_jump = 0;
  double smoothed_jump = 0;  ///< the largest jump of the initial data, if viscosity smooths it
  double rounding = 0;       ///< the L2 error that the rounding of x gives the initial data
  bool viscous = false;
  bool moves = false;    ///< the equation has a flux
  double contrast = 1;   ///< the maximum of a positive variable over its minimum
  int min_elements = 1;  ///< the fewest elements that the base mesh may have
  double end = 0;        ///< the end time of the run
  Growth growth{};       ///< how reactions magnify the errors of the initial data
  /// The coarsest level of a run that is resumed. It stays, whatever a later version would choose.
  std::optional<LevelShape> base{};
  std::function<ErrorScan(int elements, int degree, double threshold)> scan_errors{};
  /// How many elements of a degree the memory of all ranks can hold.
  std::function<double(int degree)> affordable_elements = [](int /*degree*/) { return HUGE_VAL; };
};

}  // namespace coppice
