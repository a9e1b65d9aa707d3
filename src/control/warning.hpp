#pragma once

#include <vector>

namespace coppice {

/// What kept a run from its tolerance, or from any accuracy.
enum class Warning {
  round_off,            ///< the tolerance is below what round-off allows
  rounded_coordinates,  ///< the domain is so far from 0 that the rounding of x shows
  discontinuity,        ///< no mesh can meet a tolerance
  too_few_levels,
  too_little_memory,   ///< the levels that the run asked for did not fit into the memory
  loose_refinement,    ///< the given threshold lets an element exceed the tolerance
  short_steps_missed,  ///< steps missed their budgets, although their size, nodes and iterations were free
  given_steps_missed,
  growth,               ///< reactions have magnified earlier errors by more than was foreseen
  only_limiter,         ///< only the positivity limiter kept the solution positive
  unanalysed_in_space,  ///< a formula has too many jumps, kinks and peaks in x to find them
  unanalysed_in_time,   ///< a formula has too many switches and pulses in t to find them
};

/// Whether the cause lies in the formulas alone, whatever the run does.
constexpr bool is_about_formulas(Warning warning) {
  return warning == Warning::unanalysed_in_space || warning == Warning::unanalysed_in_time;
}

struct ControlContext;

/// The warnings that the steps of a run have caused so far.
[[nodiscard]] std::vector<Warning> warnings_of(const ControlContext& context);

}  // namespace coppice
