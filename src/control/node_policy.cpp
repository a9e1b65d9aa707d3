#include "control/node_policy.hpp"

#include <algorithm>
#include <cmath>

#include "control/budget.hpp"

namespace coppice {
namespace {

/// Fewer nodes give no decay of the modes to estimate from.
constexpr int kMinNodes = 3;
/// How far a level may stray from the planned nodes, which are near the cheapest.
constexpr int kMaxAdded = 1;
constexpr int kMaxDropped = 2;
/// The finest levels set the stable step, and the accuracy within a step, on which boundaries and frozen
/// elements draw. So this many of the finest levels keep at least the planned nodes.
constexpr int kLeadingLevels = 2;
/// A level gains or loses a node at these fractions of the budget. It gains one before its error shortens the
/// step. A node is worth two or three digits, so it is dropped only if the level then stays well clear of
/// needing it again.
constexpr double kFractionToAdd = 0.3;
constexpr double kFractionToDrop = 1e-5;
/// The estimate by the defect is about the error itself. With this weight, undamped steps that aim at half
/// their budgets add up to a fifth of the tolerance, which leaves room for the iteration and for space.
constexpr double kWeightOfDefect = 2.5;

}  // namespace

/// The other estimates are too high by kLeeway, but the missed data are not, so they get that weight.
double temporal_error(const SlabReport& level) {
  return std::hypot(std::max(level.truncation, kWeightOfDefect * level.undamped_error),
                    kLeeway * level.missed_data);
}

NodeDecision review_nodes(const StepReport& report, const Plan& plan, double budget, bool at_shock) {
  const auto depth = static_cast<int>(report.slabs.size());
  NodeDecision decision{std::vector<int>(depth)};
  for (int l = 0; l < depth; ++l) {
    const double error = temporal_error(report.slabs[l]);
    const int planned = plan.levels[l].nodes;
    // If viscosity steadies the sweeper, the nodes of every level bound the step, however wide its elements.
    const bool viscosity_holds =
        traits_of(plan.default_sweeper).is_stabilized_by_viscosity && report.slabs[l].stiffness > 0;
    const bool keeps_planned =
        l + kLeadingLevels >= depth || plan.coupling == Coupling::local_steps || viscosity_holds;
    const int if_smooth = keeps_planned ? planned : std::max(kMinNodes, planned - kMaxDropped);
    int nodes = report.slabs[l].nodes;
    if (!plan.free_nodes || nodes >= planned + kMaxAdded) {
      decision.without_remedy = std::hypot(decision.without_remedy, error);
    } else if (error > kFractionToAdd * budget) {
      ++nodes;
    }
    if (error < kFractionToDrop * budget) --nodes;
    decision.nodes[l] = std::max(nodes, at_shock ? std::min(planned, plan.shock_nodes) : if_smooth);
  }
  // Across a stiff coarse-fine face between levels with different nodes, the cycles leave an error that falls
  // slowly and adds up.
  for (int l = depth - 2; l >= 0; --l) {
    if (report.slabs[l].stiffness > 1) decision.nodes[l] = nodes_for(l + 1, plan, decision.nodes);
  }
  return decision;
}

int nodes_for(int level, const Plan& plan, std::span<const int> decided) {
  if (!plan.free_nodes || decided.empty()) return plan.levels[level].nodes;
  return std::ranges::max(decided.first(std::min<std::size_t>(level + 1, decided.size())));
}

}  // namespace coppice
