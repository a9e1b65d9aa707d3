#pragma once

#include "physics/reaction_terms.hpp"
#include "space/grid.hpp"

namespace coppice {

/// The sources that depend on the state, taken at the nodes. They may be stiff, so the implicit systems have
/// their Jacobian S, which couples only the components of one node.
class Reactions {
 public:
  Reactions(const Problem& problem, const Grid& grid);

  [[nodiscard]] bool act() const { return acts_; }
  void add(double time, const Field& u, Rate& rate);
  /// Adds to the r of one batch, and to its production in `flux` unless that is null.
  void add(double time, const Field& u, int batch, Pack* r, FaceField* flux) {
    add_values(batch, at_nodes(batch, 1, time, u), r, flux);
  }
  /// The reactions at the nodes of the batches from `first` on. Valid until the next call.
  [[nodiscard]] const Pack* at_nodes(int first, int batches, double time, const Field& u);
  /// Writes ∂s/∂u at each node, in the layout of Equation, without any weights.
  void differentiate(double time, const Field& u, Differences& differences, Field& slopes);

  /// Evaluates S at the start of a step, and keeps it for solve().
  void freeze(double time, const Field& u, Differences& differences);
  /// Replaces b by (1 - step S / c)⁻¹ b, and adds the amounts that this creates to `applied`.
  void solve(double step, Field& b, FaceField& applied) const;

 private:
  void add_values(int batch, const Pack* values, Pack* r, FaceField* flux) const;
  /// The source of a reflected component vanishes on the axis, where its formula may be singular. `values`
  /// has this many rows of nodes for each component, on the batches from `first` on.
  void clear_axis(int first, int batches, int rows, Pack* values) const;
  /// On a line, the batches of a single variable form one row, which its formula takes in one call.
  [[nodiscard]] int batches_at_once() const { return at_once_ ? grid_.batches : 1; }

  const Equation& equation_;
  const Grid& grid_;
  ReactionTerms terms_;
  bool acts_;
  bool at_once_;
  Field frozen_;
  Field values_;  // scratch
};

}  // namespace coppice
