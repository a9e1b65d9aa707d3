#pragma once

#include <algorithm>
#include <limits>
#include <vector>

namespace coppice {

/// The relative amount by which the formulas of the data and the steps may disagree about the time of a
/// switch, which is a jump or a kink of the data in time.
inline constexpr double kRoundingOfTimes = 8 * std::numeric_limits<double>::epsilon();

/// The time at a fraction of a step. It keeps clear of the ends, so that a step that begins or ends at a
/// switch sees its own side.
[[nodiscard]] inline double time_within(double start, double step, double fraction) {
  const double clearance = std::min(kRoundingOfTimes * (start + fraction * step), step / 2);
  return start + std::clamp(fraction * step, clearance, step - clearance);
}

/// What the sources and the boundary data will do over a run, as far as their formulas tell.
struct Timeline {
  /// A jump that waves carry into the domain.
  struct Jump {
    double time;  ///< one of the switches
    Point location;
    double size;  ///< in the Units of the problem
  };

  // The three lists are sorted by time.
  std::vector<double> breaks{};    ///< a quadrature whose panels end at these times overlooks no pulse
  std::vector<double> switches{};  ///< the times of jumps and kinks, and others at which a step must end
  std::vector<Jump> jumps{};
  /// About the largest magnitude that the boundary data give the solution, in the Units of the problem.
  double boundary_scale = 0;
  bool is_complete = true;  ///< false if a formula has more switches and pulses than are searched for
};

}  // namespace coppice
