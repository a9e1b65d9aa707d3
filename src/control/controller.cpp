#include "control/controller.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "control/node_policy.hpp"
#include "control/recovery_policy.hpp"
#include "control/resolution_policy.hpp"
#include "control/schedule.hpp"
#include "control/subcycling_policy.hpp"
#include "control/sweeper_policy.hpp"

namespace coppice {
namespace {

/// Enough repeats to shrink a step by twelve digits. After them a step stands as it is.
constexpr int kMaxRejections = 20;

}  // namespace

Controller::Controller(const Settings& settings, const Plan& plan, ProblemFacts facts)
    : settings_(settings), plan_(plan), facts_(std::move(facts)), aim_(plan.first_aim(settings.time.end)) {
  state_.planned_end = settings.time.end;
  state_.depth_limit = static_cast<int>(plan.levels.size());
  state_.shock_limit = plan.shock_depth;
  state_.linearized = true;
  state_.hit_round_off = settings.tolerance && plan.tolerance > *settings.tolerance;
  state_.growth = plan.growth;
  state_.norm = facts_.reacts ? plan.norm : 0;
  note_shock_region(plan.starts_at_shock, 1);
}

void Controller::begin_run(int depth, bool has_shock_region) {
  if (!has_shock_region) state_.shock_limit = plan_.shock_limit(depth);
  note_shock_region(has_shock_region, depth);
}

void Controller::note_shock_region(bool exists, int depth) {
  if (exists == std::exchange(state_.at_shock, exists)) return;
  // What the shock region has left unresolved goes with it.
  state_.unresolved = 0;
  if (!exists) return;
  state_.shock_limit = std::max(state_.shock_limit, depth);
  state_.linearized = state_.linearized && (facts_.reacts || facts_.stiff_boundary);
  state_.nodes = {std::min(plan_.shock_nodes, plan_.levels[0].nodes)};
}

void Controller::note_compression(double rate, double remaining) {
  compression_ = rate;
  aim_ = plan_.tolerance / (magnification(rate * remaining) * state_.growth.over(remaining));
  const double reachable = kMinRelativeTolerance * state_.norm;
  aim_ = std::max(aim_, reachable);
  state_.hit_round_off = state_.hit_round_off || reachable > plan_.tolerance;
}

void Controller::note_data(double bound, double boundary_speed) {
  state_.data_bound = bound;
  state_.boundary_speed = boundary_speed;
}

Thresholds Controller::thresholds() const {
  return choose_thresholds(settings_.adaptivity, aim_, state_.at_shock ? 0 : state_.unresolved);
}

std::optional<Thresholds> Controller::shock_thresholds() const {
  if (settings_.adaptivity.refine || settings_.adaptivity.coarsen) return std::nullopt;
  return choose_shock_thresholds(plan_.shock_threshold);
}

bool Controller::is_explicit() const {
  return plan_.explicit_at_shock && state_.at_shock && contrast_ <= kMaxExplicitContrast;
}

int Controller::nodes(int level) const {
  return std::max(nodes_for(level, plan_, state_.nodes), is_explicit() ? kExplicitNodes : 0);
}

SweeperKind Controller::sweeper() const {
  if (is_explicit()) return SweeperKind::imex_ab2;
  if (settings_.method.sweeper) return *settings_.method.sweeper;
  // The steps at a shock need the Lax-Wendroff term.
  if (!plan_.free_sweeper)
    return state_.at_shock && is_imex(plan_.default_sweeper) ? kDefaultSweeper : plan_.default_sweeper;
  return state_.linearized ? SweeperKind::linearized : kDefaultSweeper;
}

/// A step that is accurate in time carries no feature further than about an element that resolves it, and
/// every refined zone reaches that far. Waves would have the whole domain refined for a layer at rest.
double Controller::travel(double distance) const {
  return settings_.tolerance && linearized() && !state_.at_shock ? 0 : distance;
}

/// On a rectangle a buffer is a third of the work. Only a step that is repeated if its mesh was too coarse
/// can do without one. Reaction fronts outrun all waves, and local steps need their margins.
bool Controller::marks_predictively() const {
  return settings_.problem.dimension() > 1 && repeats_if_too_coarse() && !state_.at_shock && !facts_.reacts &&
         coupling() == Coupling::cycles;
}

Spacing Controller::spacing(int level) const {
  return {facts_.length / static_cast<double>(plan_.levels[level].elements), plan_.levels[level].degree};
}

Coupling Controller::coupling() const {
  return plan_.local_at_shock && is_explicit() && state_.shock_limit > 1 ? Coupling::local_steps
                                                                         : plan_.coupling;
}

double Controller::stable_step(int level, StepInputs inputs) const {
  // The viscosity holds the velocity itself, not the sum of its parts.
  const double relief = inputs.velocity > 0 ? std::max(std::pow(inputs.speed / inputs.velocity, 2), 1.0) : 1;
  return coppice::stable_step(spacing(level), nodes(level), inputs.speed,
                              std::min(relief, 2.0) * facts_.viscosity, sweeper());
}

double Controller::stable_step(StepInputs inputs, const Subcycling& subcycling) const {
  double step = HUGE_VAL;
  for (int l = 0; l < inputs.depth; ++l)
    step = std::min(step, stable_step(l, inputs) / subcycling.unshortened_fraction(l));
  return step;
}

double Controller::step_of_waves(int level, StepInputs inputs) const {
  const double speed = inputs.speed;
  if (settings_.time.cfl) return cfl_step(*settings_.time.cfl, spacing(level), speed);
  if (is_explicit()) return explicit_step(spacing(level), speed);
  if (state_.at_shock) return shock_step(spacing(level), speed);
  return linearized() ? HUGE_VAL : stable_step(level, inputs);
}

double Controller::wanted_step(StepInputs inputs) const {
  const int finest = inputs.depth - 1;
  const double of_waves = step_of_waves(finest, inputs);
  if (settings_.time.cfl) return of_waves;
  if (state_.at_shock && state_.step == 0)
    return is_explicit() ? first_explicit_step(spacing(finest), inputs.speed) : of_waves;
  return std::min(of_waves, state_.step > 0
                                ? state_.step
                                : first_step(spacing(finest), inputs.speed, settings_.time.span()));
}

Subcycling Controller::subcycling_around(int level, double step, StepInputs inputs) const {
  if (coupling() != Coupling::local_steps) return {};
  const Leak leak{inputs.diffusivity, inputs.speed - travel(inputs.speed)};
  Subcycling subcycling = SubcyclingPolicy(plan_.levels, facts_.length, leak).around(level, step);
  const bool has_jumps = settings_.tolerance ? state_.at_shock : facts_.captures_shocks;
  subcycling.margin = std::max(margin_for(state_.at_shock ? 0 : plan_.digits),
                               has_jumps ? margin_at_jumps(facts_.components, contrast_) : 0);
  return subcycling;
}

double Controller::free_step(StepInputs inputs, const Subcycling& subcycling) const {
  const double wanted = wanted_step(inputs) / subcycling.unshortened_fraction(inputs.depth - 1);
  if (settings_.time.cfl || state_.at_shock) return wanted;
  return std::min(wanted, linearized() ? steepening_step(compression_, nodes(inputs.depth - 1))
                                       : stable_step(inputs, subcycling));
}

Subcycling Controller::subcycling(double step, StepInputs inputs) const {
  if (settings_.time.steps || settings_.time.step) return subcycling_around(0, step, inputs);
  const double longest = longest_step(settings_.time.span());
  Subcycling subcycling = subcycling_around(inputs.depth - 1, std::min(wanted_step(inputs), longest), inputs);
  subcycling.shorten_coarsest(std::clamp(free_step(inputs, subcycling) / longest, 1.0,
                                         1 / subcycling.unshortened_fraction(inputs.depth - 1)));
  return subcycling;
}

double Controller::next_time(double time, StepInputs inputs) const {
  const TimeSettings& given = settings_.time;
  const auto next_switch = std::upper_bound(facts_.switches.begin(), facts_.switches.end(), time);
  const double target = next_switch == facts_.switches.end() ? given.end : *next_switch;
  const double end =
      given.steps || given.step
          ? next_fixed_time(given, time)
          : next_time_towards(target, time,
                              std::min(free_step(inputs, subcycling(0, inputs)), longest_step(given.span())));
  return next_time_under({state_.ceiling, state_.failed_step}, time, end);
}

void Controller::begin_attempt(double step, StepInputs inputs) {
  step_ = step;
  inputs_ = inputs;
  // A given step may have outgrown SI(1) since the last one.
  if (!settings_.time.is_free() && !state_.at_shock && step > stable_step(inputs, {}))
    state_.linearized = true;
  coupling_ = coupling();
  sweeper_ = sweeper();
  subcycling_ = subcycling(step, inputs);
  budget_ = budget(step);
  worst_.monitor = IterationMonitor(), worst_.iterations = {};
}

ErrorBudget Controller::budget(double step) const {
  return budget_for(step, settings_.time.end, aim_, std::max(plan_.norm, state_.norm), sweeper(), state_);
}

int Controller::steps_for(int top, double span, double speed) const {
  const bool given = settings_.time.steps || settings_.time.step;
  return steps_within(
      span, step_ * subcycling_.fraction(top),
      given ? HUGE_VAL
            : step_of_waves(top, {.speed = speed, .velocity = inputs_.velocity * speed / inputs_.speed}));
}

Start Controller::begin_solve(int bottom, int meshes, double step) {
  const bool controlled = settings_.tolerance.has_value();
  const MethodSettings& given = settings_.method;
  monitor_ = IterationMonitor(budget(step));
  const int finest = inputs_.depth - 1;
  const double cycled = coupling_ == Coupling::cycles ? step : 0;
  const double inviscid = coppice::stable_step(spacing(finest), nodes(finest), inputs_.speed, 0, sweeper_);
  iterations_ = choose_iterations({.depth = meshes,
                                   .sweeper = sweeper_,
                                   .coarsest_nodes = nodes(bottom),
                                   .planned_cycles = controlled ? plan_.cycles : kDefaultCycles,
                                   .given = meshes > 1 ? given.cycles : given.sweeps,
                                   .controlled = controlled,
                                   .at_shock = state_.at_shock,
                                   .damped = facts_.viscosity > 0,
                                   .step_is_free = settings_.time.is_free(),
                                   .of_stable = cycled / stable_step(finest, inputs_),
                                   .of_stable_without_viscosity = cycled / inviscid});
  return given.start.value_or(controlled ? choose_start(meshes, state_.at_shock, given.cycles.has_value())
                                         : kDefaultStart);
}

bool Controller::keep_iterating(int done, const std::function<double()>& change) {
  if (settings_.tolerance && done > 0) monitor_.add(change());
  if (iterations_.go_on(done, monitor_)) return true;
  if (!(monitor_.excess() < worst_.monitor.excess())) worst_ = {monitor_, iterations_};
  return false;
}

/// The first does only after a predictor of the second order.
bool Controller::can_judge(int iterations) const {
  return iterations > (settings_.method.predictor.value_or(sweeper_) == SweeperKind::imex_ab2 ? 0 : 1);
}

/// What it leaves looks rough, and would have ever more levels added before the whole step is judged.
bool Controller::diverges() const {
  return coupling_ == Coupling::local_steps && settings_.tolerance && retries() && monitor_.diverges() &&
         monitor_.error() > aim_;
}

/// Other criteria would not refine the leaf that the estimate blames.
bool Controller::repeats_if_too_coarse() const {
  return settings_.tolerance && settings_.adaptivity.criterion == Criterion::estimator;
}

bool Controller::is_too_coarse(int level, const LevelReport& report) const {
  return repeats_if_too_coarse() && level + 1 < depth_limit() &&
         coppice::is_too_coarse(report, thresholds().refine);
}

Controller::Verdict Controller::judge(const std::function<const StepReport&()>& measure, int rejections) {
  if (!settings_.tolerance) return Verdict::accept;
  const StepReport& report = measure();
  TemporalReport temporal{.step = step_,
                          .end = settings_.time.end,
                          .stable = linearized() ? HUGE_VAL : stable_step(inputs_, subcycling_),
                          .nodes = report.slabs.back().nodes,
                          .iteration_excess = worst_.monitor.excess(),
                          .iterations = worst_.monitor.count(),
                          .usual_iterations = worst_.iterations.usual,
                          .iterations_are_given = worst_.iterations.are_given,
                          .linearized = linearized(),
                          .factors_serve = report.factors_serve,
                          .rejections = rejections,
                          .caution = state_.caution,
                          .forgone = state_.forgone};
  for (const SlabReport& slab : report.slabs) {
    temporal.truncation = std::hypot(temporal.truncation, temporal_error(slab) / budget_.step);
    temporal.stiff_error = std::hypot(temporal.stiff_error, slab.stiff_error / budget_.needed);
  }

  const bool too_coarse = judge_resolution(report);
  NodeDecision nodes = review_nodes(report, plan_, budget_.step, state_.at_shock);
  temporal.truncation_without_remedy = nodes.without_remedy / budget_.step;
  const StepDecision step = review_step(temporal);
  state_.nodes = std::move(nodes.nodes);
  state_.step = step.next * subcycling_.fraction(report.depth() - 1);
  state_.caution = step.caution;
  state_.forgone = step.forgone;
  state_.damping = report.damping;
  state_.driven = report.driven;

  // What an iteration leaves when it does not converge looks rough, however fine the mesh.
  const bool diverged = (linearized() || sweeper_ == SweeperKind::imex_lu) && step.repeat &&
                        settings_.time.is_free() && worst_.monitor.error() > state_.space_error;
  if (too_coarse && !diverged && rejections < kMaxRejections) return Verdict::refine_and_repeat;
  if (step.repeat && settings_.time.is_free() && rejections < kMaxRejections) return Verdict::repeat;
  record_misses(temporal, step.missed);
  if (facts_.reacts) record_growth(report, temporal.truncation * budget_.step);
  if (plan_.free_sweeper) choose_sweeper(report);
  return Verdict::accept;
}

/// The next step damps the error in the stiff modes, so only that of the last one counts.
void Controller::record_misses(const TemporalReport& report, bool missed) {
  const double fading = std::exp(-state_.damping * step_);
  const double lasting = std::max(report.truncation, report.iteration_excess) * budget_.step;
  const double stiff = inputs_.is_last ? report.stiff_error * budget_.needed : 0;
  state_.missed_in_time = fading * state_.missed_in_time + (missed ? std::max(lasting, stiff) : 0);
  state_.missed_in_space = std::max(fading * state_.missed_in_space, state_.at_shock ? 0 : left_over_);
}

void Controller::record_growth(const StepReport& report, double error_in_time) {
  const double made = std::min(std::max(state_.space_error, error_in_time), aim_);
  state_.grown =
      std::clamp(state_.grown * std::exp(report.growth.rate * step_), made, Growth::kMaxFactor * aim_);
  state_.growth = report.growth;
  state_.norm = report.norm;
}

void Controller::choose_sweeper(const StepReport& report) {
  const bool free = settings_.time.is_free();
  state_.semi_implicit_steps += linearized() ? 0 : 1;
  state_.linearized =
      choose_linearized({.linearized = linearized(),
                         .step = step_,
                         .next = free ? std::min(state_.step, longest_step(settings_.time.span())) : step_,
                         .stable = stable_step(inputs_, subcycling_),
                         .step_is_free = free,
                         .has_shock = report.has_shock || state_.at_shock,
                         .viscous = facts_.viscous,
                         .components = facts_.components,
                         .stiffness = facts_.stiff_boundary ? HUGE_VAL : step_ * report.reaction_rate,
                         .semi_implicit_steps = state_.semi_implicit_steps});
}

bool Controller::judge_resolution(const StepReport& report) {
  const ResolutionDecision decision = review_resolution(report, depth_limit(), state_.unresolved);
  // Local steps have been repeated by then.
  bool too_coarse = false;
  for (int l = 0; coupling_ != Coupling::local_steps && l < report.depth(); ++l)
    too_coarse = too_coarse || is_too_coarse(l, report.levels[l]);
  state_.unresolved = decision.unresolved;
  left_over_ = decision.left_over;
  state_.space_error = 0;
  for (const LevelReport& level : report.levels)
    state_.space_error = std::hypot(state_.space_error, level.spatial);
  return too_coarse;
}

void Controller::accept(int rejections, bool limited) {
  state_.limited = state_.limited || limited;
  if (rejections == 0) state_.ceiling = raise_ceiling({state_.ceiling, state_.failed_step}).step;
}

/// A given step that makes a smooth solution blow up has spoilt the steps before it, too.
bool Controller::retries() const {
  return facts_.captures_shocks || facts_.keeps_positive || facts_.reacts || settings_.time.is_free();
}

bool Controller::recover(double step) {
  const std::optional<Ceiling> ceiling =
      retries() ? lower_ceiling({state_.ceiling, state_.failed_step}, step) : std::nullopt;
  state_.ceiling = ceiling.value_or(Ceiling{}).step;
  state_.failed_step = ceiling.value_or(Ceiling{}).failed_step;
  return ceiling.has_value();
}

std::vector<Warning> Controller::warnings() const {
  const Settings& given = settings_;
  std::vector<Warning> result;
  const bool lacks_levels = state_.missed_in_space > kLeeway * plan_.tolerance;
  if (plan_.rounding_sets_tolerance || (lacks_levels && plan_.rounding_sets_depth)) {
    result.push_back(Warning::rounded_coordinates);
  } else if (state_.hit_round_off) {
    result.push_back(Warning::round_off);
  }
  if (state_.at_shock) {
    result.push_back(Warning::discontinuity);
  } else {
    if (lacks_levels && !plan_.rounding_sets_depth) result.push_back(Warning::too_few_levels);
    if (given.tolerance && given.adaptivity.refine.value_or(0) > *given.tolerance)
      result.push_back(Warning::loose_refinement);
  }
  if (state_.missed_in_time > kLeeway * plan_.tolerance) {
    const bool free =
        given.time.is_free() && plan_.free_nodes && !given.method.cycles && !given.method.sweeps;
    result.push_back(free ? Warning::short_steps_missed : Warning::given_steps_missed);
  }
  if (state_.grown > kLeeway * plan_.tolerance && result.empty()) result.push_back(Warning::growth);
  if (state_.limited && !given.tolerance && !facts_.captures_shocks) result.push_back(Warning::only_limiter);
  return result;
}

}  // namespace coppice
