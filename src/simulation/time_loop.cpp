#include "simulation/time_loop.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "simulation/contrast.hpp"
#include "simulation/errors.hpp"
#include "simulation/factory.hpp"
#include "simulation/guards.hpp"
#include "simulation/saving.hpp"
#include "simulation/set_up.hpp"

namespace coppice {
namespace {

/// A speed that changes with the time is looked up this often within a step.
constexpr int kSpeedSamplesInStep = 4;

SolutionFailure blow_up(const Reactivity& reactivity, double time) {
  return {fmt::format("the solution blows up near {} at t = {:.7g}.", to_string(reactivity.location), time),
          Breakdown::Cause::singular, true};
}

}  // namespace

TimeLoop::TimeLoop(Settings given, const SavedState* saved, Timers* timers)
    : Parts(std::move(given), saved, timers) {
  if (saved != nullptr) {
    restore(*saved);
  } else {
    start_from_data();
  }
}

void TimeLoop::start_from_data() {
  const double boundary_speed = hierarchy[0].data.boundary_speed(0);
  controller.note_data(0, boundary_speed);
  build_hierarchy(settings, plan, domain, hierarchy, estimates, adaptivity, [&] {
    note_contrast();
    measure_rates();
    plan_step();
    return next_marking();
  });
  if (plan.starts_at_shock) {
    shocks.find_initial_jumps(plan.min_jump);
  } else if (settings.tolerance && forms_shocks(*settings.problem.equation)) {
    const int depth = plan.shock_limit(shocks.depth_of_shape(plan.scale));
    shocks.find_initial_breaking(depth, settings.time.end);
    if (!space->shock_region().empty()) adaptivity.cut(depth);
  }
  controller.begin_run(hierarchy.depth(), !space->shock_region().empty());
  controller.note_data(max_magnitude(hierarchy), boundary_speed);
  statistics.active_sum.assign(settings.tolerance ? 0 : plan.levels.size(), 0);
  open_balance(*settings.problem.equation, domain, hierarchy, statistics);
}

void TimeLoop::restore(const SavedState& saved) {
  check_records(saved, plan, *settings.problem.equation);
  restore_levels(saved.levels, plan, hierarchy, estimates);
  // Systems are kept only from steps without capturing, so they are set up before there is a shock region.
  if (settings.tolerance && plan.coupling == Coupling::leaves) shocks.mark(hierarchy.leaves(), 0);
  restore_linearization(saved.linearization, plan, hierarchy);
  if (!space->shock_region().restore(saved.shock_region))
    throw InvalidState("its records do not fit this case");
  controller.restore(saved.control);
  time = saved.time;
  statistics = saved.statistics;
}

void TimeLoop::advance() {
  note_contrast();
  timed(timers, Phase::prepare, [&] { measure_rates(); });
  const double of_errors =
      settings.problem.mesh ? hierarchy[0].dg.transport_speed(hierarchy[0].state, time) : 0;
  estimates.set_transport(error_transport_at(std::max(rates().speed, of_errors), settings, domain));
  try {
    const PhaseScope scope(timers, Phase::adapt);
    const bool may_break =
        settings.tolerance && forms_shocks(*settings.problem.equation) && space->shock_region().empty();
    controller.note_compression(may_break ? shocks.compression() : 0, settings.time.end - time);
    plan_step();
    if (statistics.steps > 0) adaptivity.adapt(next_marking()), follow_refinement();
  } catch (const Breakdown& breakdown) {
    recover(breakdown, 0);
  }
  if (admit_jumps(next_time())) {
    controller.note_shock_region(true, hierarchy.depth());
    plan_step();
  }
  int rejections = 0;
  for (; !attempt(rejections); ++rejections) ++statistics.rejected_steps;
  const Reactivity& reactivity = reporter.reactivity();
  if (settings.tolerance && is_singular(reactivity.growth, record.size, time))
    throw blow_up(reactivity, time);
}

void TimeLoop::measure_rates() {
  const bool may_be_explicit = controller.context().allows_explicit_steps();
  rates_.clear();
  for (const Level* level : hierarchy.in_use()) {
    rates_.push_back({level->dg.max_wave_speed(level->state, time),
                      may_be_explicit ? level->dg.max_diffusivity(level->state, time) : 0,
                      may_be_explicit ? level->dg.sound_speeds(level->state, time) : SoundSpeeds{}});
  }
  if (!settings.problem.equation->traits().uses_time) return;
  const double step = std::min(next_time(), settings.time.end) - time;
  for (int k = 0; k <= kSpeedSamplesInStep; ++k) {
    const double at = time_within(time, step, static_cast<double>(k) / kSpeedSamplesInStep);
    for (int l = 0; l < hierarchy.depth(); ++l)
      rates_[l].speed = std::max(rates_[l].speed, hierarchy[l].dg.max_wave_speed(hierarchy[l].state, at));
  }
}

void TimeLoop::follow_refinement() {
  if (settings.problem.mesh && std::max<std::size_t>(hierarchy.depth(), rates_.size()) > 1) measure_rates();
}

TimeLoop::Rates TimeLoop::rates(bool for_local_steps) const {
  Rates all{.speed = controller.state().boundary_speed, .sound = {.min = HUGE_VAL}};
  for (int l = 0; const Rates& own : rates_) {
    const double ratio = settings.problem.mesh && !for_local_steps
                             ? static_cast<double>(plan.levels[l].elements) /
                                   static_cast<double>(plan.levels[hierarchy.depth() - 1].elements)
                             : 1;
    all = {std::max(all.speed, ratio * own.speed),
           std::max(all.diffusivity, ratio * ratio * own.diffusivity),
           {std::min(all.sound.min, ratio * own.sound.min), std::max(all.sound.max, ratio * own.sound.max)}};
    ++l;
  }
  return all;
}

void TimeLoop::note_contrast() {
  const bool matters = plan.coupling == Coupling::local_steps ||
                       ((plan.imex_at_shock || plan.free_explicit) && controller.state().at_shock);
  if (!matters) return controller.note_contrast(1);
  Contrast contrast(*settings.problem.equation);
  for (const Level* level : hierarchy.in_use()) contrast.include(level->grid, level->state);
  controller.note_contrast(contrast.over(hierarchy.ranks()));
}

double TimeLoop::max_diffusivity() const {
  double diffusivity = 0;
  for (const Level* level : hierarchy.in_use())
    diffusivity = std::max(diffusivity, level->dg.max_diffusivity(level->state, time));
  return diffusivity;
}

std::vector<LevelCount> TimeLoop::level_counts() const {
  std::vector<LevelCount> counts(hierarchy.depth());
  double twigs = 0;
  for (int l = hierarchy.depth() - 1; l >= 0; --l) {
    const MeshLevel& mesh = hierarchy[l].grid.mesh;
    const auto active = static_cast<double>(mesh.active_on_all_ranks());
    counts[l] = {active, active - std::exchange(twigs, active / mesh.ratio)};
  }
  return counts;
}

void TimeLoop::plan_step() {
  if (!controller.context().allows_explicit_steps()) return;
  const std::vector<LevelCount> counts = level_counts();
  std::vector<double> active(counts.size());
  std::ranges::transform(counts, active.begin(), &LevelCount::active);
  StepInputs now = inputs();
  const Rates of_local = rates(true), of_leaves = rates(false);
  for (const auto rate : {&Rates::speed, &Rates::diffusivity}) {
    if (of_leaves.*rate > 0) now.shortening = std::max(now.shortening, of_local.*rate / (of_leaves.*rate));
  }
  now.affords_implicit = memory.fits(memory.needed(active, false));
  controller.plan_step(now, counts);
}

StepInputs TimeLoop::inputs() const {
  const auto [speed, diffusivity, sound] = rates();
  StepInputs result{.depth = hierarchy.depth(), .speed = speed, .diffusivity = diffusivity, .sound = sound};
  const Method method = choose_method(controller.context());
  const bool needs_velocity =
      domain.diffusivity() > 0 && implicit_method(controller.context()).traits().is_stabilized_by_viscosity;
  for (const Level* level : hierarchy.in_use()) {
    if (needs_velocity)
      result.velocity = std::max(result.velocity, level->dg.max_velocity(level->state, time));
  }
  if (method.coupling == Coupling::local_steps && method.rule == nullptr)
    result.diffusivity = max_diffusivity();
  return result;
}

Marking TimeLoop::next_marking() const {
  const StepSizer forecast = controller.forecast(inputs());
  const double step = forecast.next_time(time) - time;
  return marking(rates().speed * step, forecast.subcycling(step));
}

bool TimeLoop::admit_jumps(double end) {
  bool any = false;
  for (auto jump = std::ranges::lower_bound(timeline.jumps, time, {}, &Timeline::Jump::time);
       jump != timeline.jumps.end() && jump->time < end; ++jump) {
    if (jump->size <= plan.min_jump) continue;
    space->shock_region().add(jump->location);
    any = true;
  }
  return any;
}

bool TimeLoop::attempt(int rejections) {
  const Method before = controller.decision().method;
  const Decision& decision = controller.decide(time, inputs());
  if (!stepper_ || decision.method != before)
    stepper_ = make_stepper(settings.method, decision.method, hierarchy, attempt_, timers);
  try {
    solve(decision);
    const auto measure = [&]() -> const StepReport& {
      const PhaseScope scope(timers, Phase::estimate);
      return reporter.report(stepper_->solved(), decision.end);
    };
    const Controller::Verdict verdict = controller.judge(measure, rejections);
    if (verdict == Controller::Verdict::repeat) {
      stepper_->undo();
      return false;
    }
    if (verdict == Controller::Verdict::refine_and_repeat) {
      const PhaseScope scope(timers, Phase::adapt);
      const bool was_smooth = !controller.state().at_shock;
      find_breaking(hierarchy.in_use());
      if (adaptivity.refine(marking(decision.inputs.speed * decision.step, {}), 0, hierarchy.depth() - 1) ||
          was_smooth == controller.state().at_shock)
        return follow_refinement(), false;
    }
  } catch (const Breakdown& breakdown) {
    if (decision.step > 0) stepper_->undo();  // otherwise it has not begun
    recover(breakdown, decision.step);
    return false;
  }
  accept(rejections);
  return true;
}

void TimeLoop::solve(const Decision& decision) {
  Level& finest = hierarchy.finest();
  if (decision.step <= 0)
    throw Breakdown(Breakdown::Cause::step_too_short, "the step is too short to advance the time",
                    finest.grid.any_centre());
  finest.dg.take_limited();
  attempt_.open();
  stepper_->advance(time, decision.end, attempt_);
}

void TimeLoop::recover(const Breakdown& breakdown, double step) {
  if (controller.recover(step)) return;
  for (int l = 0; l < hierarchy.depth(); ++l) estimates.of_state(l, time);
  if (settings.problem.reacts() && step > 0) {
    const Reactivity reactivity = reactions.reactivity(attempt_.latest());
    if (runs_away(reactivity.growth, step, time)) throw blow_up(reactivity, time);
  }
  throw SolutionFailure(fmt::format("{} near {}, in step {} from t = {:.6g}.", breakdown.what(),
                                    to_string(breakdown.location), statistics.steps + 1, time),
                        breakdown.cause, controller.context().retries());
}

void TimeLoop::accept(int rejections) {
  const Decision& decision = controller.decision();
  const double end = decision.end;
  const PhaseScope scope(timers, Phase::finish);
  stepper_->commit(time, end, attempt_);
  const Attempt::Tally& tally = attempt_.tally();
  const int repeats = attempt_.take_repeats();
  start_ = std::exchange(time, end);
  record.step = ++statistics.steps;
  record.time = end;
  record.size = end - start_;
  record.cycles = decision.method.rule != nullptr ? decision.method.rule->sweeps : tally.iterations;
  record.rejections = rejections + repeats;
  record.estimate_space = estimates.over_leaves(&Estimates::OfLevel::spatial);
  record.estimate_time = estimates.over_leaves(&Estimates::OfLevel::temporal);
  record.active.clear();
  for (const Level* level : hierarchy.in_use())
    record.active.push_back(static_cast<int>(level->grid.mesh.active_on_all_ranks()));

  statistics.active_sum.resize(std::max(statistics.active_sum.size(), record.active.size()));
  for (std::size_t l = 0; l < record.active.size(); ++l) statistics.active_sum[l] += record.active[l];
  statistics.rejected_steps += repeats;
  statistics.linearized_steps += decision.method.traits().takes_jacobian ? 1 : 0;
  statistics.explicit_steps += decision.method.rule != nullptr ? 1 : 0;
  statistics.leaf_steps += decision.method.coupling == Coupling::leaves ? 1 : 0;
  statistics.local_steps += attempt_.takes_local_steps() ? 1 : 0;
  statistics.element_solves += hierarchy.take_element_solves();
  statistics.solve_seconds -= attempt_.take_seconds_of_output();
  const LevelSpan solved = stepper_->solved();
  add_to_balance(settings.problem, tally.conservation, solved, statistics);

  controller.note_data(tally.data_bound, solved[0]->dg.boundary_data().max_speed());
  controller.accept(rejections, solved.back()->dg.take_limited());
  if (!settings.tolerance) return;
  shocks.follow(record.size,
                attempt_.speed() * record.size * (1 - decision.subcycling.fraction(hierarchy.depth() - 1)));
  find_breaking(hierarchy.in_use());
}

Snapshot TimeLoop::snapshot(double at) {
  if (at >= time) hierarchy.free_stages();
  Snapshot result = at >= time ? dense_output_.state()
                    : attempt_.takes_local_steps()
                        ? dense_output_.kept(at)
                        : dense_output_.within({stepper_->solved(), start_, time}, *stepper_, at);
  hierarchy.free_stages();  // a time within the step has used them again
  result.time = at;
  return result;
}

std::vector<Strip> TimeLoop::strips() {
  return attempt_.takes_local_steps() ? dense_output_.kept_strips()
                                      : dense_output_.strips({stepper_->solved(), start_, time}, *stepper_);
}

SavedState TimeLoop::save() {
  hierarchy.free_stages();
  return {time,       save_levels(hierarchy, estimates), controller.state(),
          statistics, save_linearization(hierarchy),     space->shock_region().save()};
}

}  // namespace coppice
