#pragma once

#include <algorithm>
#include <optional>
#include <span>
#include <vector>

namespace coppice {

/// A fixed number K of explicit sweeps on N Lobatto nodes, followed by the quadrature of the last sweep's
/// rates.
///
/// With the rates G = Δt 𝓜⁻¹ r(u), the integration matrix Q and the weights E of sweep k,
///   u_m = u_0 + Σ_j Q_mj G_j(old) + Σ_{j<m} E_mj [G_j(new) - G_j(old)].
/// Before the first sweep all nodes have the rate of node 0, which is the start of the step. Each sweep gains
/// one order whatever E is, so E is chosen for the longest stable step.
struct ExplicitRule {
  int nodes;
  int sweeps;
  /// A step is stable if Δt times the rate of convection stays below the first of these limits, and Δt times
  /// the sum of the rates of convection and diffusion below the second. space/spectrum.hpp defines the rates.
  double convective_limit;
  double total_limit;
  /// How far the factor of a step can change, over the change of Δt times an eigenvalue between the stages. A
  /// nonlinear operator changes from stage to stage, and most of all at a shock.
  double sensitivity;
  /// E_mj for 0 < j < m, row by row and sweep by sweep.
  std::vector<double> weights;

  [[nodiscard]] int order() const { return std::min(sweeps + 1, 2 * nodes - 2); }
  /// The right-hand sides that a step takes.
  [[nodiscard]] int stages() const { return 1 + (nodes - 1) * sweeps; }
  /// Whether the rule has these numbers of nodes and sweeps, as far as they are given.
  [[nodiscard]] bool has(std::optional<int> given_nodes, std::optional<int> given_sweeps) const {
    return nodes == given_nodes.value_or(nodes) && sweeps == given_sweeps.value_or(sweeps);
  }
  /// E_mj of a sweep, which counts from 0.
  [[nodiscard]] double weight(int sweep, int m, int j) const {
    const int of_sweep = (nodes - 1) * (nodes - 2) / 2;
    return 0 < j && j < m ? weights[sweep * of_sweep + (m - 1) * (m - 2) / 2 + j - 1] : 0;
  }
};

/// All rules, as scripts/sweep_weights.py derives them.
[[nodiscard]] std::span<const ExplicitRule> explicit_rules();
/// The rule with these nodes and sweeps, or null. Without sweeps, it is that of the highest order on the
/// nodes.
[[nodiscard]] const ExplicitRule* find_explicit_rule(int nodes, std::optional<int> sweeps = {});

}  // namespace coppice
