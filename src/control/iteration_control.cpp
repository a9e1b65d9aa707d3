#include "control/iteration_control.hpp"

#include "control/step_sizer.hpp"

namespace coppice {

Start IterationControl::begin_solve(int bottom, int meshes, double step) {
  const MethodSettings& given = context_.settings.method;
  const Method& method = decision_.method;
  const bool controlled = context_.settings.tolerance.has_value();
  IterationSetting setting{.depth = meshes,
                           .sweeper = method.sweeper,
                           .coarsest_nodes = decision_.nodes[bottom],
                           .planned_cycles = controlled ? context_.plan.cycles : kDefaultCycles,
                           .given = meshes > 1 ? given.cycles : given.sweeps,
                           .controlled = controlled,
                           .at_shock = context_.state.at_shock,
                           .damped = context_.facts.viscosity > 0,
                           .step_is_free = context_.settings.time.is_free()};
  if (method.coupling == Coupling::cycles && method.traits().is_stabilized_by_viscosity) {
    const StepSizer sizer(context_, method, decision_.inputs);
    setting.fraction_of_stable = step / sizer.stable_step(decision_.inputs.depth - 1);
    setting.of_stable_without_viscosity = step / sizer.stable_step(decision_.inputs.depth - 1, false);
  }
  current_ = {choose_iterations(setting), IterationMonitor(budget_with(method, context_, step))};
  return given.start.value_or(controlled ? choose_start(meshes, setting.at_shock, given.cycles.has_value())
                                         : kDefaultStart);
}

bool IterationControl::keep_iterating(int done, const std::function<double()>& change) {
  if (context_.settings.tolerance && done > 0) current_.monitor.add(change());
  if (current_.iterations.go_on(done, current_.monitor)) return true;
  if (!(current_.monitor.excess() < worst_.monitor.excess())) worst_ = current_;
  return false;
}

/// Judging convergence takes two iterations, or one after a predictor that is close to the collocation.
bool IterationControl::can_judge(int iterations) const {
  const SweeperKind predictor = context_.settings.method.predictor.value_or(decision_.method.sweeper);
  return iterations > (traits_of(predictor).first_sweep_suffices ? 0 : 1);
}

/// The result of a diverging iteration looks rough, so ever more levels would be added before the whole step
/// is judged.
bool IterationControl::diverges() const {
  return decision_.method.coupling == Coupling::local_steps && context_.settings.tolerance &&
         context_.retries() && current_.monitor.diverges() && current_.monitor.error() > context_.aim;
}

}  // namespace coppice
