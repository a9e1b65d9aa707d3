#include "simulation/time_loop.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "control/schedule.hpp"
#include "simulation/balance.hpp"
#include "simulation/capture.hpp"
#include "simulation/growth_guard.hpp"

namespace coppice {
namespace {

/// After a failure the steps regain their size by this factor at a time.
constexpr double kRecovery = 1.2;
/// A run fails for good when a step that is this share of the wanted one fails.
constexpr double kLeastShare = 1e-6;

std::string advice(const Settings& settings, bool retried) {
  if (retried) {
    return "Shorter steps did not help. Check that the boundary data and the sources keep the solution "
           "physical" +
           std::string(settings.space.shocks.method == ShockMethod::none
                           ? ", or set shock_capturing.method to auto."
                           : ", or use more elements.");
  }
  std::string text =
      "Try shorter steps (time.steps, time.step or time.cfl), more elements, or a tolerance in place of both";
  if (settings.method.integrator != IntegratorKind::sdc)
    return text + "; method.integrator sdc allows longer steps.";
  return text + (settings.method.sweeper == SweeperKind::imex_euler
                     ? "; method.sweeper si1 allows longer steps."
                     : ".");
}

}  // namespace

Simulation::Run::Run(Settings given, const SavedState* saved, Profiler* profiler)
    : settings(std::move(given)),
      profiler_(profiler),
      data_(settings.problem),
      plan_(make_plan(settings, data_, saved != nullptr ? saved->control.planned_end : settings.time.end)),
      hierarchy_(settings.problem, plan_.levels[0], settings.space, settings.method.transfer),
      estimates_(settings, hierarchy_),
      adaptivity_(settings, plan_, hierarchy_, estimates_),
      stepper_(make_stepper(settings.method, hierarchy_, profiler)) {
  if (settings.tolerance)
    accuracy_.emplace(settings, plan_, hierarchy_, estimates_, adaptivity_, data_.scales(), control);
  if (saved != nullptr) {
    restore(*saved);
  } else {
    start_from_data();
  }
}

void Simulation::Run::start_from_data() {
  control.planned_end = settings.time.end;
  control.at_shock = plan_.discontinuous;
  control.hit_round_off = settings.tolerance && plan_.tolerance > *settings.tolerance;
  Boundaries boundaries(settings.problem, hierarchy_[0].grid);
  boundaries.set_times(std::array{0.0});
  control.boundary_speed = boundaries.greatest_speed();
  adaptivity_.build(data_, [&] {
    const double speed = greatest_speed();
    return speed * next_time(speed);
  });
  control.depth_limit = adaptivity_.depth_limit();
  control.data_bound = greatest_magnitude(hierarchy_);
  statistics.active_sum.assign(settings.tolerance ? 0 : plan_.levels.size(), 0);
  open_balance(hierarchy_, data_.scales(), statistics);
}

void Simulation::Run::restore(const SavedState& saved) {
  time = saved.time;
  control = saved.control;
  statistics = saved.statistics;
  const auto components = static_cast<std::size_t>(settings.problem.equation->components());
  bool valid = statistics.minima.size() == settings.problem.equation->traits().positive.size();
  for (const auto* sums : {&statistics.totals_initial, &statistics.totals_final, &statistics.inflow,
                           &statistics.produced, &statistics.magnitude}) {
    valid = valid && sums->size() == components;
  }
  for (const double value : {time, control.step, control.ceiling, control.unresolved, control.data_bound}) {
    valid = valid && std::isfinite(value) && value >= 0;
  }
  for (const int nodes : control.nodes) valid = valid && 1 <= nodes && nodes <= kMaxNodes;
  for (const auto count : {statistics.steps, statistics.rejected_steps, statistics.element_solves}) {
    valid = valid && 0 <= count && count < std::int64_t{1} << 62;
  }
  if (!valid || control.depth_limit < std::ssize(saved.levels) ||
      control.depth_limit > std::ssize(plan_.levels)) {
    throw InvalidState("its records do not fit this case");
  }
  restore_levels(saved.levels, plan_, hierarchy_, estimates_);
  adaptivity_.set_depth_limit(control.depth_limit);
}

void Simulation::Run::advance() {
  record.rejections = 0;
  const double speed = [&] {
    const PhaseScope scope(profiler_, Phase::prepare);
    return greatest_speed();
  }();
  try {
    const PhaseScope scope(profiler_, Phase::adapt);
    if (statistics.steps > 0) adaptivity_.adapt(speed * (next_time(speed) - time), control.unresolved);
  } catch (const Breakdown& breakdown) {
    recover(breakdown, 0);
  }
  while (!attempt(next_time(speed), speed)) {
    ++record.rejections;
    ++statistics.rejected_steps;
  }
}

double Simulation::Run::greatest_speed() const {
  double speed = control.boundary_speed;
  for (int l = 0, depth = hierarchy_.depth(); l < depth; ++l) {
    speed = std::max(
        speed, greatest_wave_speed(*settings.problem.equation, hierarchy_[l].grid, hierarchy_[l].state));
  }
  return speed;
}

double Simulation::Run::next_time(double speed) const {
  const TimeSettings& given = settings.time;
  const Grid& finest = hierarchy_[hierarchy_.depth() - 1].grid;
  double end = 0;
  if (given.steps || given.step) {
    end = next_fixed_time(given, time);
  } else if (given.cfl) {
    // Without waves the rule sets no limit, so a run takes at least a few steps.
    end = next_time_towards(given.end, time,
                            std::min(*given.cfl * finest.width / (finest.points * speed), given.end / 8));
  } else {
    end = next_time_towards(given.end, time, accuracy_->step_size(speed));
  }
  if (control.ceiling == 0 || end - time <= control.ceiling) return end;
  return time + (end - time) / std::ceil((end - time) / control.ceiling - 1e-6);
}

bool Simulation::Run::attempt(double end, double speed) {
  try {
    if (end <= time)
      throw Breakdown("the step is too short to advance the time",
                      hierarchy_[hierarchy_.depth() - 1].grid.x(0, 0));
    solve(end);
    const auto verdict =
        accuracy_ ? accuracy_->judge(time, speed, record.rejections) : AccuracyControl::Verdict::accept;
    if (verdict == AccuracyControl::Verdict::repeat) return false;
    if (verdict == AccuracyControl::Verdict::refine_and_repeat) {
      const PhaseScope scope(profiler_, Phase::adapt);
      if (adaptivity_.refine(speed * (end - time), control.unresolved)) return false;
    }
  } catch (const Breakdown& breakdown) {
    recover(breakdown, end - time);
    return false;
  }
  accept(end);
  return true;
}

void Simulation::Run::solve(double end) {
  if (accuracy_) accuracy_->begin(end - time);
  hierarchy_[hierarchy_.depth() - 1].space.take_limited();
  const Start start = settings.method.start.value_or(accuracy_ ? accuracy_->start() : Start::fmg1);
  record.cycles =
      stepper_->advance(time, end - time, start, [this](int done) { return keep_iterating(done); });
  const PhaseScope scope(profiler_, Phase::estimate);
  check_growth(hierarchy_, raise_data_bound(hierarchy_, control.data_bound));
  if (record.cycles > 1 && hierarchy_[hierarchy_.depth() - 1].space.has_shock())
    check_convergence(hierarchy_);
  estimates_.of_step(end);
}

bool Simulation::Run::keep_iterating(int done) {
  if (accuracy_) return accuracy_->keep_iterating(done);
  if (hierarchy_.depth() > 1) return done < settings.method.cycles.value_or(kDefaultCycles);
  return done < settings.method.sweeps.value_or(2 * hierarchy_[0].slab.nodes() - 2);
}

void Simulation::Run::recover(const Breakdown& breakdown, double step) {
  // A fixed step that makes a smooth solution blow up has spoilt the steps before it, too.
  const Equation& equation = *settings.problem.equation;
  const bool may_retry = captures_shocks(equation, settings.space.shocks) ||
                         !equation.traits().positive.empty() || settings.time.is_free();
  if (control.ceiling == 0) control.failed_step = step;
  control.ceiling = step / 2;
  if (may_retry && step > kLeastShare * control.failed_step) return;

  control.ceiling = 0;
  for (int l = 0; l < hierarchy_.depth(); ++l) estimates_.of_state(l, time);
  throw SolutionFailure(fmt::format("{} near x = {:.6g}, in step {} from t = {:.6g}. {}", breakdown.what(),
                                    breakdown.x(), statistics.steps + 1, time, advice(settings, may_retry)));
}

void Simulation::Run::accept(double end) {
  const PhaseScope scope(profiler_, Phase::finish);
  const int depth = hierarchy_.depth();
  record.step = ++statistics.steps;
  record.size = end - time;
  record.time = time = end;
  record.estimate_space = estimates_.over_leaves(&Estimates::OfLevel::space);
  record.estimate_time = estimates_.over_leaves(&Estimates::OfLevel::time);
  record.active.resize(depth);
  statistics.active_sum.resize(std::max<std::size_t>(statistics.active_sum.size(), depth));
  for (int l = 0; l < depth; ++l) {
    Level& level = hierarchy_[l];
    level.state.assign(level.slab.u.back());
    record.active[l] = level.grid.active_count;
    statistics.active_sum[l] += level.grid.active_count;
  }
  for (int l = 0; l < hierarchy_.levels(); ++l)
    statistics.element_solves += hierarchy_[l].space.take_element_solves();
  add_to_balance(hierarchy_, *stepper_, statistics);

  control.data_bound = raise_data_bound(hierarchy_, control.data_bound);
  control.limited = hierarchy_[depth - 1].space.take_limited() || control.limited;
  control.boundary_speed = hierarchy_[0].space.boundaries().greatest_speed();
  if (record.rejections == 0) control.ceiling *= kRecovery;
  if (control.ceiling > 2 * control.failed_step) control.ceiling = 0;
}

Snapshot Simulation::Run::snapshot(double at) {
  if (at >= time) {
    return capture(hierarchy_, estimates_, at, [&](int l, Field& u) { u.assign(hierarchy_[l].state); });
  }
  const double tau = 1 - (time - at) / record.size;
  try {
    return capture(hierarchy_, estimates_, at, [&](int l, Field& u) { stepper_->interpolate(l, tau, u); });
  } catch (const Breakdown&) {
    // Between the nodes a mean is not admissible. The chord between the ends of the step always is.
    return capture(hierarchy_, estimates_, at, [&](int l, Field& u) {
      u.assign_scaled(1 - tau, hierarchy_[l].slab.u[0]);
      u.add_scaled(tau, hierarchy_[l].state);
    });
  }
}

std::vector<Zone> Simulation::Run::zones() const {
  std::vector<Zone> result;
  for (int l = 0; l < hierarchy_.depth(); ++l) {
    const Grid& grid = hierarchy_[l].grid;
    for (const Patch& patch : grid.mesh.patches)
      result.push_back({l, grid.x(patch.begin, -1), grid.x(patch.end - 1, 1)});
  }
  return result;
}

SavedState Simulation::Run::save() {
  return {time, save_levels(hierarchy_, estimates_), control, statistics};
}

}  // namespace coppice
