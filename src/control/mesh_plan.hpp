#pragma once

// The part of a plan that chooses the base mesh, the degree and the number of levels for a tolerance.

#include <algorithm>
#include <cmath>

#include "control/plan.hpp"

namespace coppice {

/// The degree, the nodes or the cycles, as a linear function of the digits that a tolerance asks for. The
/// coefficients are those that were cheapest on the problems of studies/tolerance.yaml.
struct ByDigits {
  double at_no_digits;
  double per_digit;
  int minimum;
  int maximum;

  int operator()(double digits) const {
    return std::clamp(static_cast<int>(std::lround(at_no_digits + per_digit * digits)), minimum, maximum);
  }
};

/// The accuracy that a mesh is planned for.
struct Aim {
  double absolute;
  double relative;  ///< `absolute` over the norm of the data
};

/// The smallest jump in the data that counts as a discontinuity.
[[nodiscard]] double min_jump(const DataReport& data, double tolerance, double relative);

/// Sets the levels of a plan, and the depth, the nodes and the threshold at shocks. The levels get `nodes` in
/// time unless the settings give a number. The plan must already have its tolerance, its jumps and its
/// method.
void plan_levels(const Settings& settings, const DataReport& data, Aim aim, int nodes, Plan& plan);

}  // namespace coppice
