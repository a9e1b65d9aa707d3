#pragma once

#include <array>
#include <bit>

#include "coppice/detail/equation_interface.hpp"
#include "formula/program.hpp"
#include "physics/function.hpp"

namespace coppice {

// Formulas that depend on the state number their variables as a Function does (x, t, y, z, the region). The
// conserved variables follow, then the primitive ones, and then the coordinates of a normal.

constexpr int conserved_variable(int component) { return Function::kRegion + 1 + component; }
constexpr int primitive_variable(int index) { return conserved_variable(kMaxComponents + index); }
constexpr int normal_variable(int axis) { return primitive_variable(kMaxComponents + axis); }

inline constexpr formula::VariableSet kOfCoordinates =
    1U << Function::kX | 1U << Function::kY | 1U << Function::kZ | 1U << Function::kRegion;
inline constexpr formula::VariableSet kOfTime = 1U << Function::kTime;
inline constexpr formula::VariableSet kOfState = (1U << normal_variable(0)) - (1U << conserved_variable(0));

/// Formulas that depend on the state, compiled for arrays in the layout of Equation.
class StateProgram {
 public:
  StateProgram(const formula::Graph& graph, const std::vector<formula::Term>& results)
      : program_(graph, results, kOfTime), results_(static_cast<int>(results.size())) {}

  /// Result k at point i goes to `results[k * n + i]`. `w` has the primitive variables, if any are used.
  void operator()(int n, const Pack* u, const PointPacks& at, Pack* results, const Pack* w = nullptr) const {
    const Pack time(at.t);
    std::array<const Pack*, normal_variable(kMaxDimension)> variables;  // only the used entries are set
    variables[Function::kX] = at.x;
    variables[Function::kTime] = &time;
    variables[Function::kY] = at.y;
    variables[Function::kZ] = at.z;
    variables[Function::kRegion] = at.region;
    std::ranges::copy(at.normal, &variables[normal_variable(0)]);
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
