#pragma once

#include <vector>

#include "space/line/terms/boundary_data.hpp"
#include "space/line/traces.hpp"

namespace coppice::line {

/// How the two ends of a non-periodic domain enter the fluxes of one level.
class Boundaries {
 public:
  /// The conserved variables of the last element.
  struct Inside {
    PointState value{};  ///< at the end
    PointState slope{};  ///< there, where the boundary needs it
    PointState mean{};   ///< likewise
  };

  Boundaries(const Problem& problem, const LineGrid& grid)
      : data(problem, grid),
        equation_(*problem.equation),
        grid_(grid),
        converts_(equation_.traits().primitive != equation_.traits().conserved) {}

  [[nodiscard]] BoundaryKind kind(Side side) const { return data[side].kind; }

  [[nodiscard]] Inside inside(Side side, const Field& u) const;

  /// The outer state of the convective flux.
  [[nodiscard]] PointState outer_state(Side side, int node, const Inside& inside) const;
  /// Completes the traces of u with it.
  void set_outer_states(int node, const Field& u, Traces& traces) const;
  /// How each component of it depends on its own values in the last element: a weight for each entry, or none
  /// if it is given.
  void linearize_outer_state(Side side, std::vector<double>& weights) const;
  /// The weight of the value at the end in that, apart from its part in the slope and the mean.
  [[nodiscard]] double own_weight(Side side, int component) const;
  /// The outer state of a wall.
  [[nodiscard]] PointState mirrored(PointState state) const;
  /// Lets nothing but the reflected components' flux through a wall. `flux` has this many rows for each
  /// component.
  void close_walls(FaceField& flux, int rows = 1) const;
  [[nodiscard]] bool reflected(int component) const;

  /// Whether the diffusion holds this component at a value; if not, it prescribes its gradient.
  /// A diffusivity that all components share cannot tell them apart at a wall, and holds none.
  [[nodiscard]] bool holds_value(Side side, int component, bool coupled) const;
  /// The conserved variables that the diffusion holds, given their inner values.
  [[nodiscard]] PointState value(Side side, int node, const PointState& inner) const;
  /// The gradient of the conserved variables that the diffusion prescribes.
  [[nodiscard]] PointState gradient(Side side, int node, const Inside& inside) const;
  /// Whether that is the data as they stand, whatever is inside.
  [[nodiscard]] bool gradient_is_data(Side side) const {
    return kind(side) == BoundaryKind::neumann && !data[side].response && !converts_;
  }

  BoundaryData data;

 private:
  [[nodiscard]] PointState beyond_neumann(Side side, int node, const Inside& inside) const;
  [[nodiscard]] PointState beyond_mixed(Side side, int node, const Inside& inside) const;
  [[nodiscard]] PointState response(Side side, int node, const PointState& inner) const;

  const Equation& equation_;
  const LineGrid& grid_;
  bool converts_;  // the data are not in the conserved variables
};

}  // namespace coppice::line
