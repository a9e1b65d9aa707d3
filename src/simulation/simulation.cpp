#include "simulation/simulation.hpp"

#include <fmt/core.h>

#include <utility>

#include "runtime/solve_scope.hpp"
#include "simulation/time_loop.hpp"

namespace coppice {

Simulation::Simulation(Settings settings, Profiler* profiler) {
  start_kokkos();
  double seconds = 0;
  try {
    const SolveScope solving(seconds);
    const PhaseScope phase(profiler, Phase::set_up);
    run_ = std::make_unique<Run>(std::move(settings), nullptr, profiler);
  } catch (const Breakdown& breakdown) {
    throw InvalidData(fmt::format("{} at x = {:.6g}", breakdown.what(), breakdown.x()));
  }
  run_->statistics.solve_seconds = seconds;
}

Simulation::Simulation(Settings settings, const SavedState& state, Profiler* profiler) {
  try {
    double seconds = 0;
    const SolveScope solving(seconds);
    run_ = std::make_unique<Run>(std::move(settings), &state, profiler);
    static_cast<void>(snapshot());
  } catch (const Breakdown& breakdown) {
    throw InvalidState(breakdown.what());
  }
}

Simulation::~Simulation() = default;

const Settings& Simulation::settings() const { return run_->settings; }
int Simulation::max_levels() const { return run_->control.depth_limit; }
double Simulation::time() const { return run_->time; }
bool Simulation::finished() const { return run_->time >= run_->settings.time.end; }
const Statistics& Simulation::statistics() const { return run_->statistics; }
Snapshot Simulation::snapshot() const { return run_->snapshot(run_->time); }
Snapshot Simulation::snapshot(double time) const { return run_->snapshot(time); }
std::vector<Zone> Simulation::zones() const { return run_->zones(); }
SavedState Simulation::save() const { return run_->save(); }

const StepRecord& Simulation::advance() {
  const SolveScope solving(run_->statistics.solve_seconds);
  run_->advance();
  return run_->record;
}

std::vector<std::string> Simulation::warnings() const {
  const ControlState& control = run_->control;
  std::vector<std::string> sentences;
  if (control.hit_round_off) {
    sentences.emplace_back(
        "The tolerance is below what round-off allows, so the run aimed at about 2e-13 of the solution's "
        "norm.");
  }
  const std::string levels =
      control.depth_limit == 1 ? "one level" : fmt::format("{} levels", control.depth_limit);
  if (control.at_shock) {
    sentences.push_back(
        "The solution has a discontinuity, where no mesh can meet a tolerance. The depth was limited to " +
        levels + "; a smaller tolerance makes it sharper.");
  } else if (control.hit_depth_limit) {
    sentences.push_back(
        "The limit of " + levels +
        " kept the run from its tolerance at times. Raise levels.max, levels.elements or levels.degree.");
  }
  const Settings& given = settings();
  if (given.tolerance && given.adaptivity.refine.value_or(0) > *given.tolerance && !control.at_shock) {
    sentences.emplace_back(
        "adaptivity.refine lets an element exceed the tolerance. Remove it, or make it smaller.");
  }
  if (control.hit_step_limit) {
    const bool free =
        given.time.is_free() && given.levels.nodes.empty() && !given.method.cycles && !given.method.sweeps;
    sentences.emplace_back(free ? "Some steps missed the tolerance in time, however short they were. Data "
                                  "with a jump can cause this."
                                : "Some steps missed the tolerance in time. Leave the steps, the nodes and "
                                  "the cycles to the tolerance, or give more of them.");
  }
  if (control.limited && !given.tolerance && !captures_shocks(*given.problem.equation, given.space.shocks)) {
    sentences.emplace_back(
        "Only the limiter kept the solution positive, so it is not resolved or not stable. Use more elements "
        "or shorter steps.");
  }
  return sentences;
}

}  // namespace coppice
