#pragma once

#include "space/discretization.hpp"
#include "time/collocation.hpp"

namespace coppice {

/// The systems 𝓜 - Δt D_mm J of the linearised sweeps, as system m - 1 of a discretisation.
///
/// J is taken at the start of a step, and anew wherever the first sweep has moved away from there. Each node
/// needs factors of its own anyway, and a front then takes half the sweeps.
class LinearizedSystems {
 public:
  explicit LinearizedSystems(Discretization& discretization) : discretization_(discretization) {}

  void clear() { nodes_ = 0; }
  /// Sets up the system of node m, unless that is done. The nodes come in order, and `before` is u_{m-1}.
  void factor(const Collocation& rule, double step, int m, const Field& before);

  /// The nodes whose systems are set up.
  [[nodiscard]] int nodes() const { return nodes_; }
  [[nodiscard]] double step() const { return step_; }
  /// Where J was last taken.
  [[nodiscard]] const Field& point() const { return point_; }
  /// Whether all systems have the same J.
  [[nodiscard]] bool share_jacobian() const { return share_jacobian_; }
  /// Whether u is so close to the point that its own Jacobian would save no sweeps.
  [[nodiscard]] bool serves(const Field& u) const;

 private:
  Discretization& discretization_;
  int nodes_ = 0;
  double step_ = 0;
  Field point_;
  bool share_jacobian_ = false;
};

}  // namespace coppice
