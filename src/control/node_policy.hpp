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

/// `budget` is that of the step.
[[nodiscard]] NodeDecision review_nodes(const StepReport& report, const Plan& plan, double budget,
                                        bool at_shock);

/// The nodes of a level after such a decision, or before the first. No level has fewer than its parent, and a
/// new one has as many.
[[nodiscard]] int nodes_for(int level, const Plan& plan, std::span<const int> decided);

}  // namespace coppice
