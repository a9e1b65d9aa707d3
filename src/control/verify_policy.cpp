#include "control/verify_policy.hpp"

#include <algorithm>
#include <cmath>

#include "settings/setting.hpp"

namespace coppice {
namespace {

/// The finer solution has this many times the base elements and the given steps. Where the work grows with
/// the square of that, as at a shock, it costs just under three runs. Its faces also lie elsewhere, so that
/// the two solutions do not share their errors.
constexpr double kFinerBy = 1.7;
/// A smooth solution aims this much lower, so that its own error hardly shows in the difference. A still
/// lower aim would cost more than three runs at a kink.
constexpr double kFinerAim = 6;

/// A repeat aims at this fraction of the tolerance, because the error follows the aim only roughly.
constexpr double kFractionOfRepeat = 0.4;
/// An error far above the tolerance comes from a feature that was missed, and says little about the aim that
/// is needed. So a repeat tightens it by at most this factor.
constexpr double kMaxTightening = 1e-3;
/// A repeat that leaves more than this fraction of the error has gained nothing. The mesh changes with the
/// aim in leaps, so the next repeat tightens the aim at least by kLeap, which forces one. If that gains
/// nothing either, the aim does not control the error.
constexpr double kMinGain = 0.7;
constexpr double kLeap = 0.1;
constexpr int kMaxRepeats = 4;

/// Rounds a count up, but not beyond the maximum of its setting.
template <class Count>
Count raised(Setting setting, double count) {
  return static_cast<Count>(std::min(std::ceil(count), bounds_of(setting).maximum));
}

void refine_in_space(Settings& settings, const Resolution& run) {
  std::vector<int>& elements = settings.levels.elements;
  const int base = run.elements;
  if (elements.empty()) elements = {base};
  for (int& count : elements)
    count = raised<int>(Setting::elements, std::ceil(kFinerBy * base) * (static_cast<double>(count) / base));
  if (settings.levels.degree.empty()) settings.levels.degree = {run.degree};
}

void shorten_steps(TimeSettings& time, const Resolution& run) {
  time.step_scale /= kFinerBy;
  if (time.steps)
    time.steps = raised<std::int64_t>(Setting::steps, kFinerBy * static_cast<double>(*time.steps));
  if (time.step) time.step = *time.step / kFinerBy;
  // Steps that follow a CFL number shrink with the finest elements. But on its finer base, a smooth solution
  // may need one level fewer.
  if (time.cfl && run.depth > 1 && !run.discontinuous)
    time.cfl = std::max(*time.cfl / kFinerBy, bounds_of(Setting::cfl).minimum);
}

void tighten(Settings& settings, double factor) {
  for (auto* aim : {&settings.tolerance, &settings.adaptivity.refine, &settings.adaptivity.coarsen}) {
    if (*aim) **aim /= factor;
  }
}

/// A shock takes as many levels as are listed. By the tolerance alone, a finer base would get fewer.
void list_levels(LevelSettings& levels, int count) {
  count = std::max(count, levels.listed());
  while (std::ssize(levels.elements) < count)
    levels.elements.push_back(raised<int>(Setting::elements, 2.0 * levels.elements.back()));
  for (std::vector<int>* list : {&levels.degree, &levels.nodes}) {
    if (list->size() > 1) list->resize(count, int{list->back()});
  }
  levels.max = count;
}

/// Whether a tighter aim would meet the same limit.
bool is_limit(Warning warning) {
  return warning != Warning::short_steps_missed && !is_about_formulas(warning);
}

}  // namespace

Settings finer_settings(Settings settings, const Resolution& run) {
  // A discontinuous solution gets a list of levels, with which a tolerance would choose the V-cycle.
  if (run.discontinuous) settings.method.coupling = run.coupling;
  settings.output_schedule = {};
  // The shorter steps could make the finer solution change to SI(1), which the run has found to be slower.
  if (run.linearized && !run.discontinuous) settings.method.sweeper = SweeperKind::linearized;
  refine_in_space(settings, run);
  shorten_steps(settings.time, run);
  if (run.discontinuous) list_levels(settings.levels, run.level_limit);
  tighten(settings, run.discontinuous ? kFinerBy : kFinerAim);
  return settings;
}

/// A jump is smeared over a width that is proportional to the node spacing. Two ramps whose widths have the
/// ratio r differ by 1 - 1 / r of the wider one's error, in both norms.
double error_per_difference(bool discontinuous) { return discontinuous ? 1 / (1 - 1 / kFinerBy) : 1; }

std::optional<RepeatState> review_error(const RepeatState& state, double error, double tolerance,
                                        std::span<const Warning> warnings) {
  if (error <= tolerance || state.gone_back) return std::nullopt;
  const bool in_vain = state.repeats > 0 && error > kMinGain * state.last_error;
  if ((in_vain && state.after_vain) || state.repeats >= kMaxRepeats ||
      std::ranges::any_of(warnings, is_limit))
    return kMinGain * error > state.last_error ? go_back(state) : std::nullopt;
  const double factor =
      std::clamp(kFractionOfRepeat * tolerance / error, kMaxTightening, in_vain ? kLeap : 1);
  return RepeatState{.tightening = state.tightening * factor,
                     .repeats = state.repeats + 1,
                     .last_tightening = state.tightening,
                     .last_error = error,
                     .after_vain = in_vain};
}

std::optional<RepeatState> go_back(const RepeatState& state) {
  if (state.repeats == 0 || state.gone_back) return std::nullopt;
  return RepeatState{.tightening = state.last_tightening, .repeats = state.repeats + 1, .gone_back = true};
}

}  // namespace coppice
