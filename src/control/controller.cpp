#include "control/controller.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "control/explicit_control.hpp"
#include "control/node_policy.hpp"
#include "control/recovery_policy.hpp"
#include "control/subcycling_policy.hpp"
#include "control/sweeper_policy.hpp"

namespace coppice {
namespace {

/// Enough repeats to shrink a step by twelve digits. After that many, the step is accepted as it is.
constexpr int kMaxRejections = 20;

}  // namespace

Controller::Controller(const Settings& settings, const Plan& plan, ProblemFacts facts)
    : context_{settings, plan, std::move(facts)} {
  context_.aim = plan.first_aim(settings.time.end);
  state_.planned_end = settings.time.end;
  state_.depth_limit = static_cast<int>(plan.levels.size());
  state_.shock_limit = plan.shock_depth;
  state_.linearized = true;
  state_.hit_round_off = settings.tolerance && plan.tolerance > *settings.tolerance;
  state_.growth = plan.growth;
  state_.norm = context_.facts.reacts ? plan.norm : 0;
  note_shock_region(plan.starts_at_shock, 1);
}

void Controller::begin_run(int depth, bool has_shock_region) {
  if (!has_shock_region) state_.shock_limit = plan_.shock_limit(depth);
  note_shock_region(has_shock_region, depth);
}

void Controller::note_shock_region(bool exists, int depth) {
  if (exists == std::exchange(state_.at_shock, exists)) return;
  // The unresolved error no longer applies once a shock region appears or vanishes.
  state_.unresolved = 0;
  if (!exists) return;
  state_.shock_limit = std::max(state_.shock_limit, depth);
  state_.linearized = state_.linearized && (context_.facts.reacts || context_.facts.stiff_boundary);
  state_.nodes = {std::min(plan_.shock_nodes, plan_.levels[0].nodes)};
}

void Controller::note_compression(double rate, double remaining) {
  context_.compression = rate;
  const double magnified = magnification(rate * remaining) * state_.growth.over(remaining);
  const double reachable = kMinRelativeTolerance * state_.norm;
  context_.aim = std::max(plan_.tolerance / magnified, reachable);
  state_.hit_round_off = state_.hit_round_off || reachable > plan_.tolerance;
}

void Controller::note_data(double bound, double boundary_speed) {
  state_.data_bound = bound;
  state_.boundary_speed = boundary_speed;
}

void Controller::note_lack_of_memory(int depth, double needed, double available) {
  context_.affordable_depth = depth;
  state_.memory_needed = needed, state_.memory_available = available;
}

void Controller::plan_step(const StepInputs& inputs, std::span<const LevelCount> levels) {
  if (settings_.tolerance) plan_explicit_step(context_, inputs, levels, state_);
}

const Decision& Controller::decide(double time, const StepInputs& inputs) {
  const StepSizer first_guess = forecast(inputs);
  const double end = first_guess.next_time(time);
  // A given step may have come to exceed the stability limit of SI(1).
  if (!settings_.time.is_free() && !state_.at_shock && end - time > first_guess.stable_step(Subcycling{}))
    state_.linearized = true;

  const Method method = choose_method(context_);
  std::vector<int> nodes(plan_.levels.size());
  for (int l = 0; l < std::ssize(nodes); ++l) nodes[l] = nodes_with(method, context_, l);
  iteration_.begin_attempt();
  return decision_ = {.end = end,
                      .step = end - time,
                      .inputs = inputs,
                      .method = method,
                      .nodes = std::move(nodes),
                      .subcycling = forecast(inputs).subcycling(end - time),
                      .substeps = forecast(inputs).substeps_in(end - time),
                      .budget = budget_with(method, context_, end - time)};
}

int Controller::steps_for(int top, double span, double speed) const {
  const StepInputs now{.speed = speed,
                       .diffusivity = decision_.inputs.diffusivity,
                       .velocity = decision_.inputs.velocity * speed / decision_.inputs.speed,
                       .sound = decision_.inputs.sound};
  const StepSizer sizer(context_, decision_.method, now);
  const double allowed = settings_.time.is_given() ? HUGE_VAL : sizer.step_of_waves(top);
  const double planned = decision_.step * decision_.subcycling.fraction(top);
  return steps_within(span, planned, allowed, decision_.method.rule == nullptr);
}

TemporalReport Controller::report_in_time(const StepReport& report, int rejections) const {
  const IterationControl::Solve& worst = iteration_.worst();
  const bool linearized = decision_.method.traits().takes_jacobian;
  const ExplicitRule* rule = decision_.method.rule;
  // The error of Radau collocation is of the order 2M - 1 in the step, and the budget of the order 1.
  TemporalReport temporal{.step = decision_.step / decision_.substeps,
                          .end = settings_.time.end,
                          .stable = linearized ? HUGE_VAL : stable_step(),
                          .order = rule != nullptr ? rule->order() : 2 * report.slabs.back().nodes - 2,
                          .iteration_excess = worst.monitor.excess(),
                          .iterates = rule == nullptr,
                          .iterations = worst.monitor.count(),
                          .usual_iterations = worst.iterations.usual,
                          .iterations_are_given = worst.iterations.are_given,
                          .linearized = linearized,
                          .stalls_abruptly = decision_.method.traits().damps_stiff_errors,
                          .can_reuse_factors = report.can_reuse_factors,
                          .rejections = rejections,
                          .caution = state_.caution,
                          .forgone = state_.forgone};
  for (const SlabReport& slab : report.slabs) {
    temporal.truncation = std::hypot(temporal.truncation, temporal_error(slab) / decision_.budget.step);
    temporal.stiff_error = std::hypot(temporal.stiff_error, slab.stiff_error / decision_.budget.needed);
  }
  return temporal;
}

Controller::Verdict Controller::judge(const std::function<const StepReport&()>& measure, int rejections) {
  if (!settings_.tolerance) return Verdict::accept;
  const StepReport& report = measure();
  if (const std::optional<double> shorter = step_after_overrun(context_, decision_, report);
      shorter && settings_.time.is_free() && rejections < kMaxRejections) {
    state_.step = *shorter;
    return Verdict::repeat;
  }
  TemporalReport temporal = report_in_time(report, rejections);
  const bool too_coarse = judge_resolution(report);
  temporal.truncation_without_remedy = temporal.truncation;
  if (temporal.iterates) {
    NodeDecision nodes = review_nodes(report, plan_, decision_.budget.step, state_.at_shock);
    temporal.truncation_without_remedy = nodes.without_remedy / decision_.budget.step;
    state_.nodes = std::move(nodes.nodes);
  }
  const StepDecision step = review_step(temporal);
  note_for_explicit_steps(context_, decision_, report, temporal, state_.explicit_steps);
  state_.step = step.next * decision_.subcycling.fraction(report.depth() - 1);
  state_.caution = step.caution;
  state_.forgone = step.forgone;
  state_.damping = report.damping;
  state_.driven = report.driven;

  // An iteration that has not converged, or an explicit step that is not stable, leaves a result that looks
  // rough on any mesh. So refining would not help.
  const bool looks_rough = decision_.method.traits().damps_stiff_errors
                               ? iteration_.worst().monitor.error() > state_.space_error
                               : !temporal.iterates && temporal.stiff_error > kLeeway;
  const bool diverged = looks_rough && step.repeat && settings_.time.is_free();
  if (too_coarse && !diverged && rejections < kMaxRejections) return Verdict::refine_and_repeat;
  if (step.repeat && settings_.time.is_free() && rejections < kMaxRejections) return Verdict::repeat;
  record_misses(temporal, step.missed);
  if (context_.facts.reacts) record_growth(report, temporal.truncation * decision_.budget.step);
  if (plan_.free_sweeper) choose_sweeper(report);
  if (plan_.free_coupling)
    state_.on_leaves = choose_leaves(report.slabs.back().stiffness, plan_.levels.back().degree);
  return Verdict::accept;
}

/// The next step damps the error in the stiff modes, so only the stiff error of the last step counts.
void Controller::record_misses(const TemporalReport& report, bool missed) {
  const double fading = std::exp(-state_.damping * decision_.step);
  const double lasting = std::max(report.truncation, report.iteration_excess) * decision_.budget.step;
  const double stiff = decision_.end >= settings_.time.end ? report.stiff_error * decision_.budget.needed : 0;
  state_.missed_in_time = fading * state_.missed_in_time + (missed ? std::max(lasting, stiff) : 0);
  state_.missed_in_space = std::max(fading * state_.missed_in_space, state_.at_shock ? 0 : left_over_);
}

void Controller::record_growth(const StepReport& report, double error_in_time) {
  const double made = std::min(std::max(state_.space_error, error_in_time), context_.aim);
  state_.grown = std::clamp(state_.grown * std::exp(report.growth.rate * decision_.step), made,
                            Growth::kMaxFactor * context_.aim);
  state_.growth = report.growth;
  state_.norm = report.norm;
}

void Controller::choose_sweeper(const StepReport& report) {
  const bool free = settings_.time.is_free();
  const bool linearized = decision_.method.traits().takes_jacobian;
  state_.semi_implicit_steps += linearized ? 0 : 1;
  state_.linearized = choose_linearized(
      {.linearized = linearized,
       .step = decision_.step,
       .next = free ? std::min(state_.step, longest_step(settings_.time.span())) : decision_.step,
       .stable = stable_step(),
       .step_is_free = free,
       .has_shock = report.has_shock || state_.at_shock,
       .viscous = context_.facts.viscous,
       .components = context_.facts.components,
       .stiffness = context_.facts.stiff_boundary ? HUGE_VAL : decision_.step * report.reaction_rate,
       .semi_implicit_steps = state_.semi_implicit_steps});
}

bool Controller::judge_resolution(const StepReport& report) {
  const ResolutionDecision decision = review_resolution(report, mesh().depth_limit(), state_.unresolved);
  // With local steps, a level that was too coarse has already repeated its own step.
  bool too_coarse = false;
  for (int l = 0; decision_.method.coupling != Coupling::local_steps && l < report.depth(); ++l)
    too_coarse = too_coarse || mesh().is_too_coarse(l, report.levels[l]);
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

bool Controller::recover(double step) {
  const std::optional<Ceiling> ceiling =
      context_.retries() ? lower_ceiling({state_.ceiling, state_.failed_step}, step / decision_.substeps)
                         : std::nullopt;
  state_.ceiling = ceiling.value_or(Ceiling{}).step;
  state_.failed_step = ceiling.value_or(Ceiling{}).failed_step;
  return ceiling.has_value();
}

}  // namespace coppice
