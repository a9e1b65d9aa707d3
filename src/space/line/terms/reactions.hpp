#pragma once

#include <vector>

#include "physics/differences.hpp"
#include "physics/problem.hpp"
#include "physics/reaction_terms.hpp"
#include "space/line/line_grid.hpp"

namespace coppice::line {

/// The sources that depend on the state, from the problem's formulas and from its equation, taken at the
/// nodes.
class Reactions {
 public:
  Reactions(const Problem& problem, const LineGrid& grid)
      : problem_(problem),
        grid_(grid),
        terms_(problem),
        acts_(problem.reacts()),
        at_once_(grid.components == 1 &&
                 problem.equation->traits().primitive == problem.equation->traits().conserved) {}

  [[nodiscard]] bool act() const { return acts_; }
  void add(double time, const Field& u, Rate& rate);
  /// Writes ∂s/∂u at each node, in the layout of Equation, without any weights.
  void differentiate(double time, const Field& u, Differences& differences, Field& slopes);

 private:
  /// The source of an odd variable vanishes on the axis, where its formula may be singular. `values` has this
  /// many rows of nodes for each component.
  void clear_axis(int batch, int rows, Pack* values) const;

  const Problem& problem_;
  const LineGrid& grid_;
  ReactionTerms terms_;
  bool acts_;
  bool at_once_;  // the batches of one variable form one row, which its formula takes in a single call
  Field values_;  // scratch
};

}  // namespace coppice::line
