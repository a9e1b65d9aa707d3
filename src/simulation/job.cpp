#include "simulation/job.hpp"

#include <algorithm>
#include <utility>

#include "results/variables.hpp"
#include "settings/setting.hpp"

namespace coppice {
namespace {

bool warns(const Simulation& simulation, Warning warning) {
  return std::ranges::count(simulation.warnings(), warning) > 0;
}

Resolution resolution_of(const Simulation& run) {
  return {.elements = static_cast<int>(run.base().elements),
          .degree = run.base().degree,
          .depth = run.depth(),
          .level_limit = run.level_limit(),
          .coupling = run.coupling(),
          .linearized = run.statistics().linearized_steps == run.statistics().steps,
          .discontinuous = warns(run, Warning::discontinuity)};
}

void check_saved(const SavedJob& saved) {
  const RepeatState& repeat = saved.repeat;
  constexpr Bounds kFractions{.minimum = 1e-100, .maximum = 1};  // far from underflow
  constexpr std::int64_t kFarFromOverflow = std::int64_t{1} << 60;
  if (!kFractions.contain(repeat.tightening) || !kFractions.contain(repeat.last_tightening) ||
      repeat.repeats < 0 || repeat.repeats > kMaxSteps || saved.spent_solves < 0 ||
      saved.spent_solves > kFarFromOverflow)
    throw InvalidState("its record of repeats is wrong");
}

}  // namespace

Job::Job(std::unique_ptr<Simulation> run, Timers* timers)
    : settings_(run->settings()), timers_(timers), run_(std::move(run)) {}

Job::Job(Settings settings, const SavedState& run, const SavedJob& saved, Timers* timers)
    : settings_(std::move(settings)),
      timers_(timers),
      repeat_(saved.repeat),
      spent_seconds_(saved.spent_seconds),
      spent_solves_(saved.spent_solves) {
  check_saved(saved);
  run_ = std::make_unique<Simulation>(settings_of_run(repeat_), run, timers_);
  settings_.method = run_->settings().method;  // a resumed run keeps the coupling that it began with
  // The errors at another end say nothing about the repeats that this one needs.
  if (settings_.time.end != saved.end) repeat_ = {.tightening = repeat_.tightening};
  if (!saved.finer.empty() && settings_.verify && run_->finished())
    finer_ = std::make_unique<Simulation>(settings_of_finer(), saved.finer[0], timers_);
}

Job::Event Job::advance() {
  if (run_->finished()) return advance_finer();
  try {
    step_ = run_->advance();
    return Event::step;
  } catch (const SolutionFailure&) {
    const std::optional<RepeatState> earlier = settings_.verify ? go_back(repeat_) : std::nullopt;
    if (!earlier) throw;
    return repeat(*earlier);
  }
}

Job::Event Job::advance_finer() {
  const auto fail = [&](const char* cause) {
    discard(finer_);
    return conclude({.failure = cause}, go_back(repeat_));
  };
  try {
    if (!finer_) finer_ = std::make_unique<Simulation>(settings_of_finer(), timers_);
    if (warns(*finer_, Warning::too_little_memory)) return fail("its mesh does not fit into the memory.");
    if (!finer_->finished()) {
      step_ = finer_->advance();
      return Event::finer_step;
    }
  } catch (const InvalidSettings& invalid) {
    return fail(invalid.what());
  } catch (const std::runtime_error& failure) {  // SolutionFailure or InvalidData
    return fail(failure.what());
  } catch (const std::bad_alloc&) {
    if (settings_.space.ranks.are_several()) throw;  // the other ranks do not know of the failure
    return fail("memory ran out.");
  }
  Verification found = compare();
  const auto next = review_error(repeat_, found.error->l2, *settings_.tolerance, run_->warnings());
  return conclude(std::move(found), next);
}

Settings Job::settings_of_run(const RepeatState& state) const {
  Settings settings = settings_;
  if (settings.tolerance) *settings.tolerance *= state.tightening;
  return settings;
}

Settings Job::settings_of_finer() const { return finer_settings(run_->settings(), resolution_of(*run_)); }

Verification Job::compare() const {
  const bool discontinuous = warns(*run_, Warning::discontinuity);
  const Problem& problem = settings_.problem;
  const Snapshot coarse = run_->snapshot();
  const Snapshot fine = finer_->snapshot();
  Variables variables(*problem.equation);
  std::optional<Difference> worst;
  std::vector<double> of_watched;
  for (const auto& [name, weight] :
       problem.watched.empty() ? std::vector{Watched{variables.names()[0]}} : problem.watched) {
    const auto index = std::ranges::find(variables.names(), name) - variables.names().begin();
    const auto pick = [&](const double* conserved) { return variables.of(conserved)[index]; };
    Difference error = difference(coarse, fine, pick, settings_.space.ranks);
    of_watched.push_back(error_per_difference(discontinuous) * error.l2);
    error.scale(weight * error_per_difference(discontinuous));
    if (!worst || error.l2 > worst->l2) worst = std::move(error);
  }
  return {.error = std::move(worst),
          .discontinuous = discontinuous,
          .near_round_off = !discontinuous && (warns(*finer_, Warning::round_off) ||
                                               warns(*finer_, Warning::rounded_coordinates)),
          .of_watched = of_watched};
}

Job::Event Job::conclude(Verification verification, const std::optional<RepeatState>& next) {
  try {
    if (next) return repeat(*next);
  } catch (const InvalidData&) {
    // The finer sampling for a tighter aim has found a flaw in the data. The error that was measured stays
    // valid.
  }
  verification_ = std::move(verification);
  return Event::finer_step;
}

Job::Event Job::repeat(const RepeatState& next) {
  discard(finer_);
  auto run = std::make_unique<Simulation>(settings_of_run(next), timers_);
  discard(run_);
  run_ = std::move(run);
  repeat_ = next;
  return Event::repeat;
}

void Job::discard(std::unique_ptr<Simulation>& solution) {
  if (!solution) return;
  spent_seconds_ += solution->statistics().solve_seconds;
  spent_solves_ += solution->statistics().element_solves;
  solution.reset();
}

Statistics Job::statistics() const {
  Statistics all = run_->statistics();
  all.solve_seconds += spent_seconds_ + (finer_ ? finer_->statistics().solve_seconds : 0);
  all.element_solves += spent_solves_ + (finer_ ? finer_->statistics().element_solves : 0);
  return all;
}

SavedJob Job::save() const {
  SavedJob saved{settings_.time.end, repeat_, spent_seconds_, spent_solves_};
  if (finer_) saved.finer.push_back(finer_->save());
  return saved;
}

}  // namespace coppice
