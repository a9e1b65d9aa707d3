#pragma once

#include <memory>
#include <vector>

#include "physics/equations.hpp"
#include "physics/function.hpp"

namespace coppice {

/// One function for each variable of an equation.
using StateFunction = std::vector<Function>;

enum class BoundaryKind { periodic, dirichlet, neumann, outflow, wall };

struct Boundary {
  BoundaryKind kind = BoundaryKind::periodic;
  /// The primitive variables (Dirichlet) or their x-derivatives (Neumann). Where the list or one of its
  /// functions is empty, the data come from the exact solution, or else from the initial state at t = 0.
  StateFunction data{};
};

/// An initial-boundary value problem that starts at t = 0.
struct Problem {
  std::shared_ptr<const Equation> equation{};
  double left = 0;
  double right = 1;
  Boundary left_boundary{};
  Boundary right_boundary{};
  StateFunction initial{};  ///< primitive variables; required
  StateFunction exact{};    ///< primitive variables; empty if unknown
  StateFunction source{};   ///< conserved variables; the list or any function may be empty

  [[nodiscard]] double length() const { return right - left; }
  [[nodiscard]] bool periodic() const { return left_boundary.kind == BoundaryKind::periodic; }
  [[nodiscard]] bool has_boundary(BoundaryKind kind) const {
    return left_boundary.kind == kind || right_boundary.kind == kind;
  }
};

}  // namespace coppice
