#include "control/sweeper_policy.hpp"

#include <bit>

namespace coppice {
namespace {

/// A linearised step costs kCostOfSweeps + kCostOfFactors × components² steps of SI(1), as measured on
/// advection and on gases. It takes twice the sweeps, and it factors all components together, whereas those
/// of SI(1) share one factorisation.
constexpr double kCostOfSweeps = 1.6;
constexpr double kCostOfFactors = 0.3;
/// The limit on the rate of the reactions times the step. SI(1) solves for reactions apart from the
/// transport, which slows its sweeps by up to that product, and they gain a digit at best.
constexpr double kMaxStiffness = 0.1;
/// SI(1) cannot tell how long a step accuracy would allow, so linearised sweeps are tried again after this
/// many steps, and whenever their number has doubled. A try wastes about ten steps at most.
constexpr std::uint64_t kFirstRetry = 128;
/// Above this ν Δt / h², diffusion reaches across the finest elements within a step. Conjugate gradients then
/// need many iterations, which the coarser levels of a V-cycle save.
constexpr double kMaxDiffusionOnLeaves = 1;

}  // namespace

bool choose_linearized(const SweeperReport& report) {
  if (report.stiffness > kMaxStiffness) return true;
  // Shock capturing holds only while the shock stays within a few nodes.
  if (report.has_shock) return false;
  // SI(1) has to solve for the diffusion too, and converges slowly where that is stiff.
  if (report.viscous) return true;
  if (!report.linearized) {
    const auto steps = static_cast<std::uint64_t>(report.semi_implicit_steps);
    return report.step_is_free && steps >= kFirstRetry && std::has_single_bit(steps);
  }
  if (!report.step_is_free) return report.next > report.stable;
  const double cost = kCostOfSweeps + kCostOfFactors * report.components * report.components;
  return report.next > cost * report.stable || report.next > kSettledGrowth * report.step;
}

bool choose_leaves(double stiffness, int degree) {
  return stiffness < kMaxDiffusionOnLeaves * (degree + 1) * (degree + 1);
}

}  // namespace coppice
