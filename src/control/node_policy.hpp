#pragma once

// How many nodes in time each level gets.

#include <span>
#include <vector>

#include "control/plan.hpp"
#include "control/step_report.hpp"

namespace coppice {

struct NodeDecision {
  std::vector<int> nodes;
  /// The error in time of the levels that can get no more nodes. Only a shorter step lowers it.
  double without_remedy = 0;
};

/// The error in time of a level's step.
[[nodiscard]] double temporal_error(const SlabReport& level);

/// Chooses the nodes of each level for the next step. `budget` is the ErrorBudget::step of the reported step.
[[nodiscard]] NodeDecision review_nodes(const StepReport& report, const Plan& plan, double budget,
                                        bool at_shock);

/// The nodes of a level, given NodeDecision::nodes, which is empty before the first step. No level has fewer
/// nodes than its parent, and a new level has as many.
[[nodiscard]] int nodes_for(int level, const Plan& plan, std::span<const int> decided);

}  // namespace coppice
