#include "simulation/simulation.hpp"

#include <fmt/format.h>

#include <utility>

#include "runtime/solve_scope.hpp"
#include "settings/validation.hpp"
#include "simulation/time_loop.hpp"

namespace coppice {

Simulation::Simulation(Settings settings, Timers* timers) : storage_(std::make_unique<StorageScope>()) {
  validate(settings);
  double seconds = 0;
  try {
    const SolveScope solving(seconds, settings.space.ranks.are_several());
    const PhaseScope phase(timers, Phase::set_up);
    loop_ = std::make_unique<TimeLoop>(std::move(settings), nullptr, timers);
  } catch (const Breakdown& breakdown) {
    throw InvalidData(fmt::format("{} at {}", breakdown.what(), to_string(breakdown.location)),
                      breakdown.cause);
  }
  loop_->statistics.solve_seconds = seconds;
}

Simulation::Simulation(Settings settings, const SavedState& state, Timers* timers)
    : storage_(std::make_unique<StorageScope>()) {
  validate(settings);
  try {
    double seconds = 0;
    const SolveScope solving(seconds, settings.space.ranks.are_several());
    loop_ = std::make_unique<TimeLoop>(std::move(settings), &state, timers);
    static_cast<void>(snapshot());  // throws Breakdown if the restored state is not admissible
  } catch (const Breakdown& breakdown) {
    throw InvalidState(breakdown.what());
  }
}

Simulation::~Simulation() = default;

const Settings& Simulation::settings() const { return loop_->settings; }
int Simulation::max_levels() const { return loop_->controller.state().depth_limit; }
int Simulation::level_limit() const { return loop_->controller.mesh().depth_limit(); }
LevelShape Simulation::base() const {
  const Level& level = loop_->hierarchy[0];
  return {level.grid.divisions, level.grid.degree, level.slab.nodes()};
}

int Simulation::depth() const { return loop_->hierarchy.depth(); }

Simulation::Nodes Simulation::nodes() const {
  Nodes sums;
  for (int l = 0; const LevelCount& count : loop_->level_counts()) {
    const int points = loop_->hierarchy[l++].grid.points;
    sums.active += count.active * points;
    sums.of_leaves += count.leaves * points;
  }
  return sums;
}

const ControlState& Simulation::control() const { return loop_->controller.state(); }

Coupling Simulation::coupling() const {
  if (statistics().local_steps > 0) return Coupling::local_steps;
  return statistics().leaf_steps > 0 ? Coupling::leaves : loop_->plan.coupling;
}
double Simulation::time() const { return loop_->time; }
bool Simulation::finished() const { return loop_->time >= loop_->settings.time.end; }
const Statistics& Simulation::statistics() const { return loop_->statistics; }
Snapshot Simulation::snapshot() const { return loop_->snapshot(loop_->time); }
Snapshot Simulation::snapshot(double time) const { return loop_->snapshot(time); }
std::vector<Strip> Simulation::strips() const { return loop_->strips(); }
std::vector<Snapshot> Simulation::probe_samples() const { return loop_->probe_samples(); }
std::vector<Zone> Simulation::zones() const { return loop_->zones(); }
SavedState Simulation::save() const { return loop_->save(); }

const StepRecord& Simulation::advance() {
  const SolveScope solving(loop_->statistics.solve_seconds, settings().space.ranks.are_several());
  loop_->advance();
  return loop_->record;
}

std::vector<Warning> Simulation::warnings() const {
  std::vector<Warning> warnings = warnings_of(loop_->controller.context());
  if (settings().problem.has_unanalysed_data) warnings.push_back(Warning::unanalysed_in_space);
  if (!loop_->timeline.is_complete) warnings.push_back(Warning::unanalysed_in_time);
  return warnings;
}

}  // namespace coppice
