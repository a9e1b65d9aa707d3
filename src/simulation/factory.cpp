#include "simulation/factory.hpp"

#include "space/line/interval.hpp"

namespace coppice {

std::unique_ptr<Domain> make_domain(const Problem& problem) { return line::make_interval(problem); }

std::unique_ptr<Stepper> make_stepper(const MethodSettings& settings, Coupling coupling, SweeperKind sweeper,
                                      Hierarchy& hierarchy, Pacemaker& pacemaker, Profiler* profiler) {
  if (settings.integrator != IntegratorKind::sdc)
    return make_runge_kutta_stepper(hierarchy[0], settings.integrator, profiler);
  const SweeperKind predictor = settings.predictor.value_or(sweeper);
  if (coupling == Coupling::leaves) return make_leaf_stepper(hierarchy, predictor, sweeper, profiler);
  if (coupling == Coupling::local_steps)
    return make_local_stepper(hierarchy, predictor, sweeper, settings.cycle, pacemaker, profiler);
  return make_cycle_stepper(hierarchy, predictor, sweeper, settings.cycle, profiler);
}

}  // namespace coppice
