#include "control/subcycling_policy.hpp"

#include <algorithm>
#include <cmath>

#include "control/schedule.hpp"

namespace coppice {
namespace {

/// The limit on ν Δt / h² of the parent. Diffusion then reaches a fifth of an element in a step, which is
/// within the narrowest margin.
constexpr double kMaxDiffused = 0.04;
/// The limit on the parent's elements that waves of the speed Leak::speed cross in one of its steps.
constexpr double kMaxCrossed = 1;
/// The errors of twigs lose about this many digits in each element.
constexpr double kDigitsPerElement = 2;
/// A narrower margin lets the ripples of a shock on the twigs into the solution, which raises its error by a
/// third.
constexpr int kNarrowestMargin = 1;
/// A scalar law must also keep its bounds, and its ripples may travel along with a jump and add up.
constexpr int kMarginOfScalars = 2;
/// Ripples should stay this many digits below a positive variable, up to a contrast that is all but a vacuum.
constexpr double kDigitsOfRipples = 3.5;
constexpr double kMaxContrast = 1e6;
/// Waves may outgrow the speed for which the steps were planned by this factor. A shock overshoots by less.
constexpr double kSlack = 1.15;
/// A level takes at most this many times the planned steps. Waves that ask for more belong to a step that is
/// going wrong.
constexpr double kMaxAddedSteps = 4;

}  // namespace

Subcycling choose_subcycling(std::span<const LevelShape> levels, double length, Leak leak, int level,
                             double step) {
  const auto may_halve = [&](int l, double parents_step) {
    const double width = length / static_cast<double>(levels[l - 1].elements);
    return levels[l].elements > levels[l - 1].elements &&
           leak.diffusivity * parents_step <= kMaxDiffused * width * width &&
           leak.speed * parents_step <= kMaxCrossed * width;
  };
  Subcycling subcycling;
  double coarser = step;
  for (int l = level; l > 0; --l) {
    if (may_halve(l, 2 * coarser)) subcycling.halve(l), coarser *= 2;
  }
  for (int l = level + 1; l < std::ssize(levels); ++l) {
    if (may_halve(l, step)) subcycling.halve(l), step /= 2;
  }
  return subcycling;
}

int margin_for(double digits) {
  return std::max(static_cast<int>(std::lround(digits / kDigitsPerElement)) - 1, kNarrowestMargin);
}

/// Ripples are proportional to their jump, and must be small beside the lower of its two values.
int margin_at_jumps(int components, double contrast) {
  return components == 1 ? kMarginOfScalars
                         : margin_for(kDigitsOfRipples + std::log10(std::min(contrast, kMaxContrast)));
}

int steps_within(double span, double planned, double allowed, bool has_slack) {
  const double step = std::clamp((has_slack ? kSlack : 1) * allowed, planned / kMaxAddedSteps, planned);
  return static_cast<int>(std::max(std::ceil(span / step - kRoundingOfSteps), 1.0));
}

}  // namespace coppice
