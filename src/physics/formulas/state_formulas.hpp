#pragma once

#include <vector>

#include "physics/formulas/variables.hpp"

namespace coppice {

/// A formula for each variable of an equation, in its conserved and primitive variables, the coordinates and
/// the time: reactions, or the gradients at a Robin boundary.
class StateFormulas {
 public:
  /// A term may be kNoTerm, which stands for 0.
  StateFormulas(formula::Graph graph, const std::vector<formula::Term>& terms);

  [[nodiscard]] bool has(int variable) const { return present_[variable]; }
  /// Whether the Jacobian does not depend on the state.
  [[nodiscard]] bool linear() const { return linear_; }
  [[nodiscard]] bool jacobian_uses_time() const { return jacobian_uses_time_; }
  [[nodiscard]] bool uses_coordinates() const { return (used_ & kOfCoordinates) != 0; }

  // The arrays of these two functions have the layout of Equation.
  void evaluate(const Equation& equation, int n, const Pack* u, PointPacks at, Pack* values) const;
  /// The derivatives with respect to the conserved variables. An infinite one, as of a root at 0, counts as
  /// 0.
  void jacobian(const Equation& equation, int n, const Pack* u, PointPacks at, Pack* a) const;

 private:
  /// The indices of `programs_`.
  enum Purpose : int { kValues, kByConserved, kByPrimitive };

  [[nodiscard]] const Pack* primitives(const Equation& equation, int n, const Pack* u) const;
  void add_through_primitives(const Equation& equation, int n, const Pack* u, const Pack* w, PointPacks at,
                              Pack* a) const;

  std::vector<bool> present_;
  formula::VariableSet used_ = 0;
  bool linear_ = true;
  bool jacobian_uses_time_ = false;
  // For the values, and for their derivatives in the conserved and in any primitive variables.
  std::vector<StateProgram> programs_;
};

}  // namespace coppice
