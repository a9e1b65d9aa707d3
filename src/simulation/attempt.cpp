#include "simulation/attempt.hpp"

#include "control/recovery_policy.hpp"
#include "runtime/solve_scope.hpp"
#include "simulation/guards.hpp"

namespace coppice {

void Attempt::open() {
  speed_ = decision().inputs.speed;
  tally_ = {.data_bound = parts_.controller.state().data_bound};
  latest_ = {};
  dense_output_.drop_since({});
  parts_.reporter.open();
}

Start Attempt::begin(const LevelGroup& group) {
  const LevelSpan levels = parts_.hierarchy.levels_of(group);
  for (const Level* level : levels)
    parts_.hierarchy.set_nodes(level->grid.mesh.number, decision().nodes[level->grid.mesh.number]);
  if (parts_.settings.tolerance) {
    const double distance = speed_ * (group.end - parts_.time);
    for (Level* level : levels)
      parts_.shocks.mark(*level, distance, takes_local_steps() && group.top() + 1 < parts_.hierarchy.depth());
    if (group.bottom() == kLeaves) parts_.shocks.mark(*group.levels[0], distance);
  }
  latest_ = group.levels;
  iterations_ = 0;
  return parts_.controller.iteration().begin_solve(levels[0]->grid.mesh.number,
                                                   static_cast<int>(group.levels.size()), group.step());
}

bool Attempt::keep_iterating(const LevelGroup& group, int done) {
  iterations_ = done;
  return parts_.controller.iteration().keep_iterating(done, [this, &group] {
    if (iterations_ == 1) magnify(group);
    return parts_.estimates.iteration_change(group.levels);
  });
}

void Attempt::magnify(const LevelGroup& group) {
  const double remaining = parts_.settings.time.end - group.time;
  if (parts_.settings.problem.reacts())
    parts_.reactions.magnify(group.levels, remaining, parts_.controller.context().aim,
                             parts_.controller.state().growth.over(remaining));
}

void Attempt::record_substep(const LevelGroup& substep, const Stepper& stepper) {
  tally_.conservation.add_fluxes(substep.levels, stepper);
  tally_.data_bound = raise_data_bound(substep.levels, tally_.data_bound);
  for (int l = 0; l < parts_.hierarchy.depth(); ++l) ++tally_.conservation.steps[l];
  if (parts_.settings.tolerance) {
    const PhaseScope scope(parts_.timers, Phase::estimate);
    parts_.reporter.add_substep(*substep.levels[0], substep.time, speed_);
  }
  if (parts_.settings.output_schedule.probes.empty()) return;
  const SolveScope output(seconds_of_output_, parts_.hierarchy.ranks().are_several());
  dense_output_.keep_probes(substep);
}

void Attempt::inspect(const LevelGroup& group) {
  const PhaseScope scope(parts_.timers, Phase::estimate);
  const Settings& settings = parts_.settings;
  tally_.iterations = std::max(tally_.iterations, iterations_);
  tally_.data_bound = raise_data_bound(group.levels, tally_.data_bound);
  check_growth(settings.problem, group.levels, tally_.data_bound);
  const Level& finest = *group.levels.back();
  if (parts_.controller.iteration().diverges())
    throw Breakdown(Breakdown::Cause::no_convergence, "the iteration does not converge",
                    finest.grid.any_centre());
  if (parts_.controller.iteration().can_judge(iterations_) &&
      (finest.dg.has_shock() || (settings.problem.reacts() && !settings.tolerance)))
    check_convergence(finest, iterations_);
  if (!needs_estimates(group)) return;
  const bool is_explicit = decision().method.rule != nullptr;
  if (is_explicit && settings.tolerance) magnify(group);
  const double fraction = settings.tolerance ? decision().budget.step / parts_.controller.context().aim *
                                                   group.step() / decision().step
                                             : 1;
  for (Level* level : group.levels) {
    const Estimates::InTime errors = is_explicit ? parts_.estimates.of_explicit_step(*level, fraction)
                                                 : parts_.estimates.in_time(*level, is_shown(group));
    if (settings.tolerance) parts_.reporter.add_slab(*level, errors, group.time, speed_, substeps());
  }
}

void Attempt::estimate(const LevelGroup& group) {
  const PhaseScope scope(parts_.timers, Phase::estimate);
  const MeshControl mesh = parts_.controller.mesh();
  if (parts_.settings.tolerance)
    parts_.estimates.set_shock_thresholds(mesh.shock_thresholds(), mesh.thresholds());
  parts_.estimates.at_end(group, is_shown(group));
  too_coarse_ = false;
  if (!parts_.settings.tolerance) return;
  for (const Level* level : parts_.hierarchy.levels_of(group)) {
    const LevelReport report = parts_.reporter.add_level(*level);
    too_coarse_ = too_coarse_ || mesh.is_too_coarse(level->grid.mesh.number, report);
  }
}

void Attempt::record_step(const LevelGroup& group, Stepper& stepper) {
  tally_.conservation.add(*parts_.settings.problem.equation, group.levels, stepper);
  for (const Level* level : parts_.hierarchy.levels_of(group)) {
    const MeshLevel& mesh = level->grid.mesh;
    ++tally_.conservation.steps[mesh.number];
    if (mesh.ranks.are_several())
      mesh.ranks.traffic().add_step(static_cast<double>(mesh.active_on_all_ranks()), mesh.max_active);
  }
  if (const MeshLevel& solved = group.levels[0]->grid.mesh;
      solved.number == kLeaves && solved.ranks.are_several())
    solved.ranks.traffic().add_step(static_cast<double>(solved.active_on_all_ranks()), solved.max_active);
  if (!takes_local_steps()) return;
  // A wave that breaks must not take ever more levels until the step of the coarsest level ends.
  if (parts_.settings.tolerance && !parts_.controller.state().at_shock) parts_.find_breaking(group.levels);
  const bool has_probe = dense_output_.has_probe(group);
  if (!has_probe && !dense_output_.wants(group)) return;
  const SolveScope output(seconds_of_output_, parts_.hierarchy.ranks().are_several());
  dense_output_.keep(group, stepper, has_probe);
}

LevelSpan Attempt::group_from(int bottom) const {
  const LevelSpan group = parts_.hierarchy.group_from(bottom, decision().subcycling);
  return decision().method.rule != nullptr ? group.first(1) : group;  // no V-cycle has explicit sweeps
}

int Attempt::steps_for(const LevelGroup& parents_step) {
  const PhaseScope scope(parts_.timers, Phase::prepare);
  double speed = 0;
  for (const Level* level : parents_step.levels)
    speed = std::max(speed, level->dg.max_wave_speed(level->state, parents_step.time));
  speed_ = std::max(speed_, speed);
  return parts_.controller.steps_for(parents_step.top(), parents_step.step(), speed);
}

Marking Attempt::marking() const { return parts_.marking(speed_ * decision().step, decision().subcycling); }

void Attempt::adapt(int bottom) {
  if (bottom + 1 >= std::max(parts_.controller.mesh().depth_limit(), parts_.hierarchy.depth())) return;
  const PhaseScope scope(parts_.timers, Phase::adapt);
  parts_.adaptivity.adapt(marking(), bottom);
}

bool Attempt::is_too_coarse(const LevelGroup& group) {
  if (!too_coarse_) return false;
  const PhaseScope scope(parts_.timers, Phase::adapt);
  const bool was_smooth = !parts_.controller.state().at_shock;
  if (was_smooth) parts_.find_breaking(group.levels);
  return (was_smooth && parts_.controller.state().at_shock) ||
         parts_.adaptivity.would_refine(marking(), group.bottom(), group.top());
}

void Attempt::refine(const LevelGroup& group) {
  const PhaseScope scope(parts_.timers, Phase::adapt);
  ++repeats_;
  parts_.adaptivity.refine(marking(), group.bottom(), group.top());
}

bool Attempt::repeats(int halvings) {
  const bool again = parts_.controller.context().retries() && halvings < kMaxOwnHalvings;
  repeats_ += again ? 1 : 0;
  return again;
}

void Attempt::save_state(int bottom) {
  remembered_.resize(std::max<std::size_t>(remembered_.size(), bottom + 1));
  tally_.kept = dense_output_.mark();
  remembered_[bottom] = tally_;
}

void Attempt::restore_state(int bottom) {
  tally_ = remembered_[bottom];
  dense_output_.drop_since(tally_.kept);
}

}  // namespace coppice
