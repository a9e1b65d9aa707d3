#pragma once

#include <span>

#include "mesh/element.hpp"
#include "multilevel/subcycling.hpp"

namespace coppice {

/// What carries the errors of twigs towards the frozen elements of their children.
struct Leak {
  double diffusivity = 0;
  double speed = 0;  ///< the speed of the waves for which the refined zones leave no room
};

/// Chooses which levels take half of their parent's step under local steps, if `level` takes this step.
/// `length` is the length of the domain.
[[nodiscard]] Subcycling choose_subcycling(std::span<const LevelShape> levels, double length, Leak leak,
                                           int level, double step);

/// The Subcycling::margin, in elements, for a tolerance that asks for these digits.
[[nodiscard]] int margin_for(double digits);
/// The margin at the jumps of an equation with this many components. `contrast` is the largest mean of a
/// positive variable over its smallest.
[[nodiscard]] int margin_at_jumps(int components, double contrast);

/// The number of equal steps in which a level covers `span`, if it was planned to take steps of `planned`,
/// and its waves now allow `allowed`. Only a sweeper that `has_slack` may exceed that limit a little.
[[nodiscard]] int steps_within(double span, double planned, double allowed, bool has_slack = true);

}  // namespace coppice
