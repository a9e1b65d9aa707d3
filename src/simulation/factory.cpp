#include "simulation/factory.hpp"

#include "space/line/line_space.hpp"
#include "space/tensor/tensor_space.hpp"

namespace coppice {

std::unique_ptr<Space> make_space(const Domain& domain, const LevelShape& base, const SpaceOptions& options,
                                  const TransferOptions& transfer) {
  const Problem& problem = domain.problem();
  if (problem.dimension() == 1)
    return std::make_unique<line::LineSpace>(problem, base, options, transfer, domain.scales());
  if (problem.dimension() == 2)
    return std::make_unique<tensor::TensorSpace<2>>(problem, base, options, transfer, domain.scales());
  return std::make_unique<tensor::TensorSpace<3>>(problem, base, options, transfer, domain.scales());
}

std::unique_ptr<Stepper> make_stepper(const MethodSettings& settings, const Method& method,
                                      Hierarchy& hierarchy, SubcyclingControl& control, Timers* timers) {
  if (settings.integrator != IntegratorKind::sdc)
    return make_runge_kutta_stepper(hierarchy[0], settings.integrator, timers);
  const auto [sweeper, coupling, imex_at_shock, rule] = method;
  if (rule != nullptr) {
    return coupling == Coupling::local_steps
               ? make_explicit_local_stepper(hierarchy, *rule, settings.cycle.flux_correction, control,
                                             timers)
               : make_explicit_leaf_stepper(hierarchy, *rule, timers);
  }
  const SweeperKind predictor = settings.predictor.value_or(sweeper);
  if (coupling == Coupling::leaves) return make_leaf_stepper(hierarchy, predictor, sweeper, timers);
  if (coupling == Coupling::local_steps)
    return make_local_stepper(hierarchy, predictor, sweeper, settings.cycle, control, timers);
  return make_cycle_stepper(hierarchy, predictor, sweeper, settings.cycle, timers);
}

}  // namespace coppice
