#pragma once

#include "space/discretization.hpp"
#include "time/collocation.hpp"

namespace coppice {

/// The systems 𝓜 - Δt D_mm J of the linearised sweeps. That of node m is system m - 1 of the discretisation.
///
/// The Jacobian J is taken at the start of a step, and again at each node where the first sweep has moved too
/// far from the last point of linearisation. This costs little, since each node needs factors of its own
/// anyway, and halves the sweeps at a front.
class LinearizedSystems {
 public:
  explicit LinearizedSystems(Discretization& discretization) : discretization_(discretization) {}

  void clear() { nodes_ = 0; }
  /// Sets up the system of node m, unless that is done. The nodes come in order, and `before` is u_{m-1}.
  void factor(const Collocation& rule, double step, int m, const Field& before);

  /// The number of nodes whose systems are set up.
  [[nodiscard]] int nodes() const { return nodes_; }
  [[nodiscard]] double step() const { return step_; }
  /// The state at which J was last taken.
  [[nodiscard]] const Field& point() const { return point_; }
  /// Whether all systems have the same J.
  [[nodiscard]] bool share_jacobian() const { return share_jacobian_; }
  /// Whether u is so close to point() that its own Jacobian would save no sweeps.
  [[nodiscard]] bool serves(const Field& u) const;

 private:
  Discretization& discretization_;
  int nodes_ = 0;
  double step_ = 0;
  Field point_;
  bool share_jacobian_ = false;
};

}  // namespace coppice
