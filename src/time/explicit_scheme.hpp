#pragma once

#include <vector>

#include "basis/kernel_matrix.hpp"
#include "time/explicit_rule.hpp"

namespace coppice {

/// The numbers that follow from an ExplicitRule.
struct ExplicitScheme {
  /// One evaluation of the right-hand side.
  struct Stage {
    int node = 0;
    double fraction = 0;  ///< its time within the step
    double weight = 0;    ///< its weight in the end of the step
    /// The weights that give its data from their samples at Collocation::bounds.
    ///
    /// An early stage is less accurate than the step. Exact data would not match it, and that would cost the
    /// order near a boundary. So the data get the errors that the sweeps would make in integrating their
    /// polynomial (Carpenter, Gottlieb, Abarbanel and Don, 1995).
    std::vector<double> data_weights{};
    /// The weights of the rates in what the stage updates. Within a sweep that is the next node, from the
    /// nodes 1 to `node`. At the start and after a sweep it is all later nodes, from the nodes 0 to `node`.
    KernelMatrix update{};
  };

  explicit ExplicitScheme(const ExplicitRule& rule);

  const ExplicitRule& rule;
  std::vector<Stage> stages;
  /// Integrates the rates from the start to each of as many Radau nodes. The last row gives the end of the
  /// step.
  KernelMatrix to_radau_nodes;

  // For u' = z u / Δt, the leading terms in z of the step's error and of the last sweep's correction.
  double error_constant = 0;
  double correction_constant = 0;
};

/// The scheme of one of explicit_rules(), which is computed once and shared by all threads.
const ExplicitScheme& explicit_scheme(const ExplicitRule& rule);

}  // namespace coppice
