#include "simulation/factory.hpp"

#include "space/line/interval.hpp"

namespace coppice {

std::unique_ptr<Domain> make_domain(const Problem& problem) { return line::make_interval(problem); }

std::unique_ptr<Stepper> make_stepper(const MethodSettings& method, Hierarchy& hierarchy,
                                      Profiler* profiler) {
  if (method.integrator != IntegratorKind::sdc)
    return make_runge_kutta_stepper(hierarchy[0], method.integrator, profiler);
  return make_cycle_stepper(hierarchy, method.predictor.value_or(method.sweeper), method.sweeper,
                            method.cycle, profiler);
}

}  // namespace coppice
