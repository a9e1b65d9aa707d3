#pragma once

#include <array>
#include <span>
#include <vector>

#include "physics/point_state.hpp"
#include "physics/problem.hpp"
#include "space/line/traces.hpp"

namespace coppice::line {

/// How the two ends of a non-periodic domain enter the fluxes of one level.
class Boundaries {
 public:
  Boundaries(const Problem& problem, const LineGrid& grid) : problem_(problem), grid_(grid) {}

  /// Whether the level touches this end, and the end has data.
  [[nodiscard]] bool takes_data(Side side) const {
    return has(side, BoundaryKind::dirichlet) || has(side, BoundaryKind::neumann);
  }
  /// Conserved values (Dirichlet) or derivatives of the primitive variables (Neumann), at each time.
  void data_at(Side side, std::span<const double> times, std::vector<PointState>& data) const;
  /// Evaluates the data of the ends that the level touches, once for each node of a step.
  void set_times(std::span<const double> times);

  /// Completes the traces of u with the outer states of the convective flux.
  void set_outer_states(int node, const Field& u, Traces& traces) const;
  /// How each component of that outer state depends on its own values in the last element: a weight for each
  /// entry, or none if it is given.
  void linearize_outer_state(Side side, std::vector<double>& weights) const;
  /// The outer state of a wall.
  [[nodiscard]] PointState mirrored(PointState state) const;
  /// Lets nothing but the reflected components' flux through a wall. `flux` may also be a Jacobian, row by
  /// row.
  void close_walls(FaceField& flux) const;

  /// Whether the diffusion holds this component at a value; if not, it prescribes its gradient.
  /// A diffusivity that all components share cannot tell them apart at a wall, and holds none.
  [[nodiscard]] bool holds_value(Side side, int component, bool coupled) const;
  /// The conserved variables that the diffusion holds.
  [[nodiscard]] PointState value(Side side, int node) const;
  /// The gradient of the conserved variables that the diffusion prescribes, given their inner values.
  [[nodiscard]] PointState gradient(Side side, int node, const PointState& inner) const;

  [[nodiscard]] BoundaryKind kind(Side side) const { return boundary(side).kind; }
  /// The greatest magnitude of the Dirichlet data of this step.
  [[nodiscard]] double greatest_value() const;
  /// The greatest wave speed of the Dirichlet data of this step.
  [[nodiscard]] double greatest_speed() const;

 private:
  [[nodiscard]] const Boundary& boundary(Side side) const {
    return side == kLeft ? problem_.left_boundary : problem_.right_boundary;
  }
  [[nodiscard]] bool has(Side side, BoundaryKind of_kind) const {
    return kind(side) == of_kind && grid_.has_boundary(side);
  }
  void evaluate(Side side, int variable, std::span<const double> times, double* values) const;
  [[nodiscard]] PointState last_mean(Side side, const Field& u) const;
  [[nodiscard]] PointState beyond_neumann(Side side, int node, const Field& u, const PointState& inner) const;
  [[nodiscard]] bool reflected(int component) const;

  const Problem& problem_;
  const LineGrid& grid_;
  std::array<std::vector<PointState>, 2> data_;  // for each node
  mutable std::vector<double> values_;           // scratch
};

}  // namespace coppice::line
