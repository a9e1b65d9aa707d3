#include "control/iteration_policy.hpp"

#include <algorithm>

namespace coppice {
namespace {

/// A contraction is the ratio of two changes, so judging convergence takes two iterations.
constexpr int kMinToJudge = 2;
/// At a shock the error is that of the mesh, which further cycles do not lower.
constexpr int kCyclesAtShock = 1;
/// At a shock, IMEX sweeps beyond the third order do not lower the error either.
constexpr int kImexSweepsAtShock = 1;
/// The maximum of iterations, as a multiple of the usual number. Beyond it a shorter step is cheaper, but a
/// given step cannot be shortened.
constexpr int kMaxIfStepIsFree = 4;
constexpr int kMaxIfStepIsGiven = 10;
/// With more levels than this, the coarsest does not resolve the solution, so its first values would mislead
/// the others.
constexpr int kDepthToTrustTheCoarsest = 2;
/// A step beyond this fraction of the stable step is limited by stability rather than by accuracy.
constexpr double kNearlyStable = 0.5;

/// Whether the step is near its stability limit, and is stable only thanks to the viscosity. Such a step is
/// short for its nodes, and diffusion soon removes its iteration error. So two full cycles, which it takes to
/// judge the iteration, would gain more than is needed.
bool is_held_by_viscosity(const IterationSetting& setting) {
  return traits_of(setting.sweeper).is_stabilized_by_viscosity &&
         setting.fraction_of_stable > kNearlyStable &&
         kNearlyStable * setting.of_stable_without_viscosity > setting.fraction_of_stable;
}

}  // namespace

Iterations choose_iterations(const IterationSetting& setting) {
  const int sweeps =
      std::max(default_sweeps(setting.coarsest_nodes, setting.sweeper), setting.controlled ? kMinToJudge : 0);
  const int cycles = setting.at_shock ? kCyclesAtShock : setting.planned_cycles;
  const int usual = setting.given.value_or(setting.depth > 1 ? cycles : sweeps);
  if (!setting.controlled || setting.given)
    return {.usual = usual, .minimum = usual, .maximum = usual, .are_given = setting.given.has_value()};
  const int maximum = (setting.step_is_free ? kMaxIfStepIsFree : kMaxIfStepIsGiven) * usual;
  // The changes in the shock region are not watched, so they cannot end the iteration early.
  if (setting.at_shock)
    return {.usual = usual,
            .minimum = traits_of(setting.sweeper).first_sweep_suffices ? kImexSweepsAtShock : usual,
            .maximum = maximum};
  // With neither viscosity nor a coarser level, two sweeps of SI(1) amplify some waves at the stable step,
  // long before the changes show it. M + 1 sweeps keep well clear of that.
  const bool amplifies = setting.depth == 1 && !setting.damped && !traits_of(setting.sweeper).takes_jacobian;
  const int minimum = amplifies ? setting.coarsest_nodes + 1 : kMinToJudge;
  return {.usual = usual,
          .minimum = minimum,
          .maximum = maximum,
          .light = is_held_by_viscosity(setting) ? minimum : 0};
}

/// The error of first values from a coarser level does not fall with the step, so it needs cycles that are
/// free to remove it.
Start choose_start(int depth, bool at_shock, bool cycles_are_given) {
  return depth > kDepthToTrustTheCoarsest || at_shock || cycles_are_given ? Start::predictor : Start::fmg1;
}

}  // namespace coppice
