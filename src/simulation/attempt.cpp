#include "simulation/attempt.hpp"

#include "control/recovery_policy.hpp"
#include "runtime/solve_scope.hpp"
#include "simulation/guards.hpp"

namespace coppice {

void Attempt::open(double end, double speed) {
  end_ = end;
  speed_ = speed;
  local_ = parts_.controller.coupling() == Coupling::local_steps;
  books_ = {.data_bound = parts_.controller.state().data_bound};
  latest_ = {};
  viewer_.drop_since({});
  parts_.reporter.open();
}

Start Attempt::begin(const Tier& tier) {
  const Solved levels = parts_.hierarchy.levels_of(tier);
  for (const Level* level : levels)
    parts_.hierarchy.set_nodes(level->grid.mesh.number, parts_.controller.nodes(level->grid.mesh.number));
  if (parts_.settings.tolerance) {
    const double distance = speed_ * (tier.end - parts_.time);
    for (Level* level : levels)
      parts_.shocks.mark(*level, distance, local_ && tier.top() + 1 < parts_.hierarchy.depth());
    if (tier.bottom() == kLeaves) parts_.shocks.mark(*tier.levels[0], distance);
  }
  latest_ = tier.levels;
  iterations_ = 0;
  return parts_.controller.begin_solve(levels[0]->grid.mesh.number, static_cast<int>(tier.levels.size()),
                                       tier.step());
}

bool Attempt::keep_iterating(const Tier& tier, int done) {
  iterations_ = done;
  return parts_.controller.keep_iterating(done,
                                          [this, &tier] { return iteration_change(tier, iterations_); });
}

double Attempt::iteration_change(const Tier& tier, int done) {
  const double remaining = parts_.settings.time.end - tier.time;
  if (done == 1 && parts_.settings.problem.reacts())
    parts_.reactions.magnify(tier.levels, remaining, parts_.controller.aim(),
                             parts_.controller.state().growth.over(remaining));
  return parts_.estimates.iteration_change(tier.levels);
}

void Attempt::inspect(const Tier& tier) {
  const PhaseScope scope(parts_.profiler, Phase::estimate);
  const Settings& settings = parts_.settings;
  books_.iterations = std::max(books_.iterations, iterations_);
  books_.data_bound = raise_data_bound(tier.levels, books_.data_bound);
  check_growth(settings.problem, tier.levels, books_.data_bound);
  const Level& finest = *tier.levels.back();
  if (parts_.controller.diverges())
    throw Breakdown(Breakdown::Cause::no_convergence, "the iteration does not converge",
                    finest.grid.somewhere());
  if (parts_.controller.can_judge(iterations_) &&
      (finest.dg.has_shock() || (settings.problem.reacts() && !settings.tolerance)))
    check_convergence(finest, iterations_);
  const bool shown = is_shown(tier);
  if (!parts_.estimates.are_needed() && !shown) return;
  for (Level* level : tier.levels) {
    const Estimates::InTime errors = parts_.estimates.in_time(*level, shown);
    if (settings.tolerance) parts_.reporter.add_slab(*level, errors, tier.time, speed_);
  }
}

void Attempt::rate(const Tier& tier) {
  const PhaseScope scope(parts_.profiler, Phase::estimate);
  if (parts_.settings.tolerance)
    parts_.estimates.rate_wake(parts_.controller.thresholds_in_wake(), parts_.controller.thresholds());
  parts_.estimates.at_end(tier, is_shown(tier));
  too_coarse_ = false;
  if (!parts_.settings.tolerance) return;
  for (const Level* level : parts_.hierarchy.levels_of(tier)) {
    const LevelReport report = parts_.reporter.add_level(*level);
    too_coarse_ = too_coarse_ || parts_.controller.is_too_coarse(level->grid.mesh.number, report);
  }
}

void Attempt::book(const Tier& tier, Stepper& stepper) {
  books_.ledger.add(*parts_.settings.problem.equation, tier.levels, stepper);
  for (const Level* level : parts_.hierarchy.levels_of(tier)) {
    const MeshLevel& mesh = level->grid.mesh;
    ++books_.ledger.steps[mesh.number];
    if (mesh.ranks.are_several())
      mesh.ranks.traffic().add_step(static_cast<double>(mesh.active_on_all_ranks()), mesh.busiest);
  }
  if (!local_) return;
  // A wave that breaks must not take ever more levels until the step of the coarsest ends.
  if (parts_.settings.tolerance && !parts_.controller.state().at_shock) parts_.find_breaking(tier.levels);
  if (!viewer_.wants(tier) && !viewer_.has_place(tier)) return;
  const SolveScope output(seconds_of_output_, parts_.hierarchy.ranks().are_several());
  viewer_.keep(tier, stepper);
}

Solved Attempt::sharing(int bottom) const {
  return parts_.hierarchy.sharing(bottom, parts_.controller.pace());
}

int Attempt::steps_for(const Tier& parents_step) {
  const PhaseScope scope(parts_.profiler, Phase::prepare);
  double speed = 0;
  for (const Level* level : parents_step.levels)
    speed = std::max(speed, level->dg.greatest_wave_speed(level->state, parents_step.time));
  speed_ = std::max(speed_, speed);
  return parts_.controller.steps_for(parents_step.top(), parents_step.step(), speed);
}

Marking Attempt::marking() const {
  return parts_.marking(speed_ * (end_ - parts_.time), parts_.controller.pace());
}

void Attempt::adapt(int bottom) {
  if (bottom + 1 >= std::max(parts_.controller.depth_limit(), parts_.hierarchy.depth())) return;
  const PhaseScope scope(parts_.profiler, Phase::adapt);
  parts_.adaptivity.adapt(marking(), bottom);
}

bool Attempt::is_too_coarse(const Tier& tier) {
  if (!too_coarse_) return false;
  const PhaseScope scope(parts_.profiler, Phase::adapt);
  const bool was_smooth = !parts_.controller.state().at_shock;
  if (was_smooth) parts_.find_breaking(tier.levels);
  return (was_smooth && parts_.controller.state().at_shock) ||
         parts_.adaptivity.would_refine(marking(), tier.bottom(), tier.top());
}

void Attempt::refine(const Tier& tier) {
  const PhaseScope scope(parts_.profiler, Phase::adapt);
  ++repeats_;
  parts_.adaptivity.refine(marking(), tier.bottom(), tier.top());
}

bool Attempt::repeats(int halvings) {
  const bool again = parts_.controller.retries() && halves_again(halvings);
  repeats_ += again ? 1 : 0;
  return again;
}

void Attempt::remember(int bottom) {
  remembered_.resize(std::max<std::size_t>(remembered_.size(), bottom + 1));
  books_.kept = viewer_.mark();
  remembered_[bottom] = books_;
}

void Attempt::recall(int bottom) {
  books_ = remembered_[bottom];
  viewer_.drop_since(books_.kept);
}

}  // namespace coppice
