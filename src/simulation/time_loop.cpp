#include "simulation/time_loop.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "control/resolution_policy.hpp"
#include "physics/units.hpp"
#include "simulation/balance.hpp"
#include "simulation/errors.hpp"
#include "simulation/factory.hpp"
#include "simulation/guards.hpp"
#include "simulation/saving.hpp"
#include "simulation/set_up.hpp"

namespace coppice {
namespace {

/// A speed that changes with the time is looked up this often within a step.
constexpr int kLooksAhead = 4;
/// Of the end time. A stop that is closer to a switch or to an end of the run is met by that.
constexpr double kSameStop = 1e-12;

std::vector<double> ends_of_steps(const TimeSettings& time, const Timeline& timeline) {
  std::vector<double> ends = timeline.switches;
  const double gap = kSameStop * time.end;
  for (const double stop : time.stops) {
    const auto next = std::lower_bound(ends.begin(), ends.end(), stop - gap);
    if (gap < stop && stop < time.end - gap && (next == ends.end() || *next > stop + gap))
      ends.insert(next, stop);
  }
  return ends;
}

ProblemFacts facts_of(const Settings& settings, const Domain& domain, const Grid& base,
                      const Timeline& timeline) {
  const Problem& problem = settings.problem;
  const Equation& equation = *problem.equation;
  return {.length =
              problem.joints.empty() ? problem.length() : base.width * static_cast<double>(base.mesh.extent),
          .viscosity = equation.traits().diffuses_apart ? domain.diffusivity() : scalar_viscosity(equation),
          .viscous = is_viscous(equation),
          .components = equation.components(),
          .captures_shocks = captures_shocks(equation, settings.space.shocks),
          .keeps_positive = !equation.traits().positive.empty(),
          .reacts = problem.reacts(),
          .stiff_boundary = problem.has_robin_boundary() || problem.flows_at_axis(),
          .switches = ends_of_steps(settings.time, timeline)};
}

SolutionFailure blow_up(const Reactivity& reactivity, double time) {
  return {fmt::format("the solution blows up near {} at t = {:.7g}.", to_string(reactivity.place), time),
          Breakdown::Cause::singular, true};
}

Settings as_begun(Settings settings, const SavedState* saved) {
  if (saved != nullptr && saved->control.keeps_cycles) settings.method.coupling = Coupling::cycles;
  return settings;
}

}  // namespace

TimeLoop::TimeLoop(Settings given, const SavedState* saved, Profiler* profiler)
    : settings(as_begun(std::move(given), saved)),
      profiler_(profiler),
      domain_(make_domain(settings.problem)),
      timeline_(settings.tolerance ? domain_->timeline(settings.time.end) : Timeline{}),
      plan_(make_plan(settings, *domain_, timeline_, saved)),
      space_(domain_->discretize(plan_.levels[0], settings.space, settings.method.transfer)),
      controller_(settings, plan_, facts_of(settings, *domain_, space_->grid(0), timeline_)),
      hierarchy_(*space_, plan_.levels[0].nodes),
      estimates_(settings.problem, hierarchy_, settings.adaptivity.criterion, settings.adaptivity.estimator,
                 settings.tolerance.has_value(), domain_->scales()),
      adaptivity_(plan_.levels, hierarchy_, estimates_),
      shocks_(*space_, hierarchy_, estimates_, plan_.digits, time),
      reactions_(units_of(settings.problem, domain_->scales()).weights),
      reporter_(settings.problem, settings.time.end, timeline_, hierarchy_, estimates_, reactions_) {
  if (saved != nullptr) {
    restore(*saved);
  } else {
    start_from_data();
  }
}

void TimeLoop::start_from_data() {
  const double boundary_speed = hierarchy_[0].data.boundary_speed(0);
  controller_.note_data(0, boundary_speed);
  build_hierarchy(settings, plan_, *domain_, hierarchy_, estimates_, [&] {
    const double speed = speed_ahead();
    return marking(speed * next_time(speed));
  });
  if (plan_.starts_at_shock) {
    shocks_.find_initial_jumps(plan_.least_jump);
  } else if (settings.tolerance && forms_shocks(*settings.problem.equation)) {
    const int depth = plan_.shock_limit(shocks_.depth_of_shape(plan_.scale));
    shocks_.find_doomed(depth, settings.time.end);
    if (!space_->wake().empty()) adaptivity_.cut(depth);
  }
  controller_.begin_run(hierarchy_.depth(), !space_->wake().empty());
  controller_.note_data(greatest_magnitude(hierarchy_), boundary_speed);
  statistics.active_sum.assign(settings.tolerance ? 0 : plan_.levels.size(), 0);
  open_balance(*settings.problem.equation, *domain_, hierarchy_, statistics);
}

void TimeLoop::restore(const SavedState& saved) {
  check_records(saved, plan_, *settings.problem.equation);
  restore_levels(saved.levels, plan_, hierarchy_, estimates_);
  // Systems are kept only from steps without capturing, so they are set up before there is a wake.
  if (settings.tolerance) mark_wake(0, 0);
  restore_linearization(saved.linearization, plan_, hierarchy_);
  if (!space_->wake().restore(saved.wake)) throw InvalidState("its records do not fit this case");
  controller_.restore(saved.control);
  time = saved.time;
  statistics = saved.statistics;
}

void TimeLoop::advance() {
  record.rejections = 0;
  const double speed = timed(profiler_, Phase::prepare, [&] { return speed_ahead(); });
  try {
    const PhaseScope scope(profiler_, Phase::adapt);
    const bool may_break =
        settings.tolerance && forms_shocks(*settings.problem.equation) && space_->wake().empty();
    controller_.note_compression(may_break ? shocks_.compression() : 0, settings.time.end - time);
    if (statistics.steps > 0) adaptivity_.adapt(marking(speed * (next_time(speed) - time)));
  } catch (const Breakdown& breakdown) {
    recover(breakdown, 0);
  }
  if (admit_jumps(next_time(speed))) controller_.note_wake(true, hierarchy_.depth());
  while (!attempt(next_time(speed), speed)) {
    ++record.rejections;
    ++statistics.rejected_steps;
  }
  if (settings.tolerance) check_blow_up();
}

double TimeLoop::speed_ahead() const {
  double speed = greatest_speed(time);
  if (!settings.problem.equation->traits().uses_time) return speed;
  const double step = std::min(next_time(speed), settings.time.end) - time;
  for (int k = 0; k <= kLooksAhead; ++k)
    speed = std::max(speed, greatest_speed(time_within(time, step, static_cast<double>(k) / kLooksAhead)));
  return speed;
}

double TimeLoop::greatest_speed(double at) const {
  double speed = controller_.state().boundary_speed;
  for (int l = 0, depth = hierarchy_.depth(); l < depth; ++l)
    speed = std::max(speed, hierarchy_[l].dg.greatest_wave_speed(hierarchy_[l].state, at));
  return speed;
}

double TimeLoop::next_time(double speed) const {
  return controller_.next_time(time, {hierarchy_.depth(), speed});
}

Marking TimeLoop::marking(double distance) const {
  return {controller_.thresholds(), controller_.travel(distance), controller_.depth_limit()};
}

bool TimeLoop::admit_jumps(double end) {
  const auto before = [](const Timeline::Jump& jump, double at) { return jump.time < at; };
  bool any = false;
  for (auto jump = std::lower_bound(timeline_.jumps.begin(), timeline_.jumps.end(), time, before);
       jump != timeline_.jumps.end() && jump->time < end; ++jump) {
    if (jump->size <= plan_.least_jump) continue;
    space_->wake().add(jump->place);
    any = true;
  }
  return any;
}

void TimeLoop::mark_wake(double step, double speed) {
  for (Level* level : hierarchy_.in_use()) shocks_.mark(*level, speed * step);
  if (plan_.coupling == Coupling::leaves) shocks_.mark(hierarchy_.leaves(), speed * step);
  estimates_.expect(journey_at(speed, settings, *domain_), controller_.weight_of_wake());
}

void TimeLoop::find_breaking() {
  shocks_.find_breaking({.threshold = refine_threshold(plan_.tolerance),
                         .lost = plan_.tolerance,
                         .depth = controller_.state().shock_limit,
                         .scale = plan_.scale,
                         .remaining = settings.time.end - time,
                         .forms_shocks = forms_shocks(*settings.problem.equation)});
  controller_.note_wake(!space_->wake().empty(), hierarchy_.depth());
}

bool TimeLoop::attempt(double end, double speed) {
  try {
    solve(end, speed);
    const Controller::Verdict verdict = controller_.judge(
        [&]() -> const StepReport& {
          const PhaseScope scope(profiler_, Phase::estimate);
          return reporter_.report(stepper_->solved(), time, speed);
        },
        record.rejections);
    if (verdict == Controller::Verdict::repeat) return false;
    if (verdict == Controller::Verdict::refine_and_repeat) {
      const PhaseScope scope(profiler_, Phase::adapt);
      const bool was_smooth = !controller_.state().at_shock;
      find_breaking();
      if (adaptivity_.refine(marking(speed * (end - time))) || was_smooth == controller_.state().at_shock)
        return false;
    }
  } catch (const Breakdown& breakdown) {
    recover(breakdown, end - time);
    return false;
  }
  accept(end);
  return true;
}

void TimeLoop::solve(double end, double speed) {
  Level& finest = hierarchy_.finest();
  if (end <= time)
    throw Breakdown(Breakdown::Cause::step_too_short, "the step is too short to advance the time",
                    finest.grid.centre(0));
  const int depth = hierarchy_.depth();
  const Start start = controller_.begin_attempt(end - time, {depth, speed, end >= settings.time.end});
  for (int l = 0; l < depth; ++l) hierarchy_.set_nodes(l, controller_.nodes(l));
  if (!stepper_ || controller_.sweeper() != sweeper_) {
    sweeper_ = controller_.sweeper();
    stepper_ = make_stepper(settings.method, plan_.coupling, sweeper_, hierarchy_, profiler_);
  }
  if (settings.tolerance) timed(profiler_, Phase::prepare, [&] { mark_wake(end - time, speed); });
  finest.dg.take_limited();
  record.cycles = stepper_->advance(time, end - time, start, [this](int done) {
    return controller_.keep_iterating(done, [=, this] { return iteration_change(done); });
  });

  const PhaseScope scope(profiler_, Phase::estimate);
  const Solved solved = stepper_->solved();
  check_growth(settings.problem, solved, raise_data_bound(solved, controller_.state().data_bound));
  const bool unwatched = solved.back()->dg.has_shock() || (settings.problem.reacts() && !settings.tolerance);
  if (record.cycles > 1 && unwatched) check_convergence(*solved.back());
  estimates_.of_step(solved, end);
}

double TimeLoop::iteration_change(int done) {
  const double remaining = settings.time.end - time;
  if (done == 1 && settings.problem.reacts())
    reactions_.magnify(stepper_->solved(), remaining, controller_.aim(),
                       controller_.state().growth.over(remaining));
  return estimates_.iteration_change(stepper_->solved());
}

void TimeLoop::recover(const Breakdown& breakdown, double step) {
  if (controller_.recover(step)) return;
  for (int l = 0; l < hierarchy_.depth(); ++l) estimates_.of_state(l, time);
  if (settings.problem.reacts() && stepper_ && step > 0) {
    const Reactivity reactivity = reactions_.reactivity(stepper_->solved(), false);
    if (runs_away(reactivity.growth, step, time)) throw blow_up(reactivity, time);
  }
  throw SolutionFailure(fmt::format("{} near {}, in step {} from t = {:.6g}.", breakdown.what(),
                                    to_string(breakdown.place), statistics.steps + 1, time),
                        breakdown.cause, controller_.retries());
}

void TimeLoop::check_blow_up() const {
  const Reactivity& reactivity = reporter_.reactivity();
  if (is_singular(reactivity.growth, record.size, time)) throw blow_up(reactivity, time);
}

void TimeLoop::accept(double end) {
  const PhaseScope scope(profiler_, Phase::finish);
  if (!settings.problem.equation->traits().non_negative.empty()) stepper_->keep_non_negative();
  const int depth = hierarchy_.depth();
  record.step = ++statistics.steps;
  statistics.linearized_steps += sweeper_ == SweeperKind::linearized ? 1 : 0;
  record.size = end - time;
  record.time = time = end;
  record.estimate_space = estimates_.over_leaves(&Estimates::OfLevel::spatial);
  record.estimate_time = estimates_.over_leaves(&Estimates::OfLevel::temporal);
  record.active.resize(depth);
  statistics.active_sum.resize(std::max<std::size_t>(statistics.active_sum.size(), depth));
  for (int l = 0; l < depth; ++l) {
    Level& level = hierarchy_[l];
    level.state.assign(level.slab.u.back());
    record.active[l] = level.grid.active_count;
    statistics.active_sum[l] += level.grid.active_count;
  }
  const Solved solved = stepper_->solved();
  if (plan_.coupling == Coupling::leaves) solved[0]->state.assign(solved[0]->slab.u.back());
  statistics.element_solves += hierarchy_.take_element_solves();
  add_to_balance(*settings.problem.equation, *stepper_, statistics);

  controller_.note_data(raise_data_bound(solved, controller_.state().data_bound),
                        solved[0]->dg.greatest_boundary_speed());
  controller_.accept(record.rejections, solved.back()->dg.take_limited());
  if (!settings.tolerance) return;
  shocks_.follow(record.size);
  find_breaking();
}

Snapshot TimeLoop::snapshot(double at) {
  std::vector<Field> u(hierarchy_.depth());
  if (at >= time) {
    for (int l = 0; l < std::ssize(u); ++l) u[l].assign(hierarchy_[l].state);
    return snapshot_of(at, u);
  }
  const double tau = 1 - (time - at) / record.size;
  try {
    stepper_->interpolate(tau, u);
    return snapshot_of(at, u);
  } catch (const Breakdown&) {
    // Between the nodes a mean is not admissible. The chord between the ends of the step always is.
    for (int l = 0; l < std::ssize(u); ++l) {
      u[l].assign_scaled(1 - tau, hierarchy_[l].slab.u[0]);
      u[l].add_scaled(tau, hierarchy_[l].state);
    }
    return snapshot_of(at, u);
  }
}

Snapshot TimeLoop::snapshot_of(double at, std::span<Field> u) {
  Snapshot result{.time = at};
  for (int l = 0; l < hierarchy_.depth(); ++l) {
    const Level& level = hierarchy_[l];
    level.dg.limit_everywhere(u[l]);
    const Estimates::OfLevel& estimates = estimates_[l];
    for (int slot = 0; slot < level.grid.size(); ++slot) {
      ElementSnapshot& element = result.elements.emplace_back(level.grid.snapshot(u[l], slot));
      element.nodes = level.slab.nodes();
      element.estimate_space = estimates.spatial.at(slot, 0);
      element.estimate_time = estimates.temporal.at(slot, 0);
    }
  }
  return result;
}

std::vector<Zone> TimeLoop::zones() const {
  std::vector<Zone> result;
  for (int l = 0; l < hierarchy_.depth(); ++l) {
    const Grid& grid = hierarchy_[l].grid;
    for (const Patch& patch : grid.mesh.patches) result.push_back(grid.zone(patch));
  }
  return result;
}

SavedState TimeLoop::save() {
  return {time,       save_levels(hierarchy_, estimates_), controller_.state(),
          statistics, save_linearization(hierarchy_),      space_->wake().save()};
}

}  // namespace coppice
