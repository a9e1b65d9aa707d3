#pragma once

#include <array>
#include <bit>

#include "coppice/detail/equation_interface.hpp"
#include "formula/program.hpp"
#include "physics/function.hpp"

namespace coppice {

// Formulas that depend on the state number their variables as a Function does (x, t, y, z). The conserved
// variables follow, and then the primitive ones.

constexpr int conserved_variable(int component) { return Function::kZ + 1 + component; }
constexpr int primitive_variable(int index) { return conserved_variable(kMaxComponents + index); }

inline constexpr formula::VariableSet kOfCoordinates =
    1U << Function::kX | 1U << Function::kY | 1U << Function::kZ;
inline constexpr formula::VariableSet kOfTime = 1U << Function::kTime;
inline constexpr formula::VariableSet kOfState = ~(kOfCoordinates | kOfTime);

/// Formulas that depend on the state, compiled for arrays in the layout of Equation.
class StateProgram {
 public:
  StateProgram(const formula::Graph& graph, const std::vector<formula::Term>& results)
      : program_(graph, results, kOfTime), results_(static_cast<int>(results.size())) {}

  /// Result k at point i goes to `results[k * n + i]`. `w` has the primitive variables, if any are used.
  void operator()(int n, const Pack* u, PointPacks at, Pack* results, const Pack* w = nullptr) const {
    const Pack time(at.t);
    std::array<const Pack*, primitive_variable(kMaxComponents)> variables;  // only the used entries are set
    variables[Function::kX] = at.x;
    variables[Function::kTime] = &time;
    variables[Function::kY] = at.y;
    variables[Function::kZ] = at.z;
    for (formula::VariableSet left = program_.variables() & kOfState; left != 0; left &= left - 1) {
      const int k = std::countr_zero(left);
      variables[k] = k < primitive_variable(0) ? u + (k - conserved_variable(0)) * n
                                               : w + (k - primitive_variable(0)) * n;
    }
    std::array<Pack*, kMaxComponents * kMaxComponents> targets;
    for (int k = 0; k < results_; ++k) targets[k] = results + k * n;
    program_.evaluate(n, variables, targets);
  }

 private:
  formula::Program program_;
  int results_;
};

}  // namespace coppice
