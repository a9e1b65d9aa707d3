#pragma once

#include <string>

#include "physics/equations.hpp"
#include "ranks/ranks.hpp"

namespace coppice {

enum class LinearSolver { direct, iterative };

/// The Lax-Wendroff term of a system: max λ² at each node, so that all components share one factorisation, or
/// the square of the flux Jacobian.
enum class LaxWendroff { scalar, matrix };

/// Where a nonlinear flux is integrated on the Lobatto rule of degree ⌈3P/2⌉ rather than on the nodes.
/// `automatic` leaves out the coarser levels, and the elements that resolve a solution without shocks.
enum class OverIntegration { automatic, always, never };

/// Where the flux of a law that has a two-point flux is integrated in its split form. `automatic` takes the
/// elements that do not resolve the solution, in explicit steps without a shock.
enum class SplitForm { automatic, always, never };

enum class ShockMethod { automatic, viscosity, none };

struct ShockOptions {
  ShockMethod method = ShockMethod::automatic;
  // The constants of Persson and Peraire's viscosity; `automatic` uses none of them.
  double strength = 0.25;  ///< C in ν = C (h / P) max|λ|
  double threshold = -2;   ///< c₀ in s₀ = c₀ - 4 log₁₀ P
  double width = 1;        ///< ν rises between s₀ - width and s₀ + width
  std::string sensor{};    ///< a conserved or primitive variable; empty for the equation's shock sensor
};

struct SpaceOptions {
  LinearSolver linear_solver = LinearSolver::direct;
  LaxWendroff lax_wendroff = LaxWendroff::scalar;
  OverIntegration over_integration = OverIntegration::automatic;
  ShockOptions shocks{};
  /// The L2 error, in the Units of the problem, that an iterative solve within a sweep may leave. With 0,
  /// only its relative error is bounded.
  double error_of_solves = 0;
  SplitForm split_form = SplitForm::automatic;
  double relative_tolerance = 0;  ///< the tolerance over the norm of the data, or 0 without one
  Ranks ranks{};                  ///< the ranks that share a run in more than one dimension
};

enum class Projection { interpolation, l2 };
enum class Restriction { transpose, l2 };
enum class JumpSmoothing { linear, average, none };

struct TransferOptions {
  Projection projection = Projection::interpolation;
  Restriction restriction = Restriction::transpose;
  JumpSmoothing jump_smoothing = JumpSmoothing::linear;
};

/// Whether these options put an artificial viscosity on this equation.
[[nodiscard]] inline bool captures_shocks(const Equation& equation, const ShockOptions& options) {
  return options.method == ShockMethod::viscosity ||
         (options.method == ShockMethod::automatic && forms_shocks(equation));
}

}  // namespace coppice
