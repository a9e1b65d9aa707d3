#pragma once

#include <vector>

#include "physics/differences.hpp"
#include "physics/problem.hpp"

namespace coppice {

/// The sources that depend on the state, from the problem's formulas and from its equation. All arrays have
/// the layout of Equation.
class ReactionTerms {
 public:
  explicit ReactionTerms(const Problem& problem)
      : formulas_(problem.reaction.get()), equation_(*problem.equation) {}

  void evaluate(int n, const Pack* u, PointPacks at, Pack* values);
  /// Writes the Jacobian ∂s/∂u.
  void differentiate(int n, const Pack* u, PointPacks at, Differences& differences, Pack* slopes);

 private:
  void add_law_terms(Pack* to) const;

  const StateFormulas* formulas_;
  const Equation& equation_;
  std::vector<Pack> of_law_;  // the equation's own source, or its Jacobian
};

}  // namespace coppice
