#pragma once

#include <stdexcept>
#include <string>

#include "geometry/point.hpp"

namespace coppice {

/// A step cannot go on. `what()` is a clause that says what went wrong at `location`.
class Breakdown : public std::runtime_error {
 public:
  enum class Cause {
    bad_data,
    bad_area,
    bad_capacity,
    negative_viscosity,
    not_finite,
    not_physical,
    blow_up,   ///< through an instability
    singular,  ///< the solution itself ends
    no_convergence,
    step_too_short
  };

  Breakdown(Cause cause, const std::string& what, Point location)
      : std::runtime_error(what), cause(cause), location(location) {}

  Cause cause;
  Point location;
};

}  // namespace coppice
