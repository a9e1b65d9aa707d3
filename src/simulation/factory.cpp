#include "simulation/factory.hpp"

#include "space/line/line_space.hpp"
#include "space/tensor/tensor_space.hpp"

namespace coppice {
namespace {

template <class ItsSpace>
class DomainOf final : public Domain {
 public:
  explicit DomainOf(const Problem& problem) : Domain(problem) {}

  [[nodiscard]] std::unique_ptr<Space> discretize(const LevelShape& base, const SpaceOptions& options,
                                                  const TransferOptions& transfer) const override {
    return std::make_unique<ItsSpace>(problem(), base, options, transfer, scales());
  }
};

}  // namespace

std::unique_ptr<Domain> make_domain(const Problem& problem) {
  if (problem.dimension() == 2) return std::make_unique<DomainOf<tensor::TensorSpace<2>>>(problem);
  return std::make_unique<DomainOf<line::LineSpace>>(problem);
}

std::unique_ptr<Stepper> make_stepper(const MethodSettings& settings, const Method& method,
                                      Hierarchy& hierarchy, SubcyclingControl& control, Timers* timers) {
  if (settings.integrator != IntegratorKind::sdc)
    return make_runge_kutta_stepper(hierarchy[0], settings.integrator, timers);
  const auto [sweeper, coupling, explicit_at_shock] = method;
  const SweeperKind predictor = settings.predictor.value_or(sweeper);
  if (coupling == Coupling::leaves) return make_leaf_stepper(hierarchy, predictor, sweeper, timers);
  if (coupling == Coupling::local_steps)
    return make_local_stepper(hierarchy, predictor, sweeper, settings.cycle, control, timers);
  return make_cycle_stepper(hierarchy, predictor, sweeper, settings.cycle, timers);
}

}  // namespace coppice
