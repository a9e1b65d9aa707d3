#pragma once

#include <vector>

#include "physics/reaction_terms.hpp"
#include "space/plane/places.hpp"

namespace coppice::plane {

/// The sources that depend on the state, taken at the nodes. They may be stiff, so the implicit systems have
/// their Jacobian S, which couples only the components of one node.
class Reactions {
 public:
  /// `scales` are those of Domain.
  Reactions(const Problem& problem, const PlaneGrid& grid, const PointState& scales);

  [[nodiscard]] bool act() const { return acts_; }
  void add(double time, const Field& u, Rate& rate);
  /// Writes ∂s/∂u at each node, in the layout of Equation.
  void differentiate(double time, const Field& u, Field& slopes);
  /// Takes S from the start of a step.
  void freeze(double time, const Field& u) { differentiate(time, u, frozen_); }
  /// Replaces b by (1 - step S)⁻¹ b, and adds what that makes to `applied`.
  void solve(double step, Field& b, FaceField& applied) const;
  /// Of one batch. Valid until the next call.
  [[nodiscard]] const Pack* at_nodes(int batch, double time, const Pack* u);

 private:
  const PlaneGrid& grid_;
  bool acts_;
  ReactionTerms terms_;
  Differences differences_;
  Places nodes_;
  Field frozen_;
  std::vector<Pack> values_;
};

}  // namespace coppice::plane
