#pragma once

#include "physics/equations.hpp"
#include "physics/point_state.hpp"
#include "physics/problem.hpp"

namespace coppice {

/// What one kind of boundary makes of the state at a point. Slopes are derivatives along the normal, outwards
/// or inwards as MeshBoundary::slope_sign says.
class BoundaryRule {
 public:
  /// The conserved variables of the last element, on the line of nodes that ends at the point.
  struct Inside {
    PointState value{};     ///< at the point
    PointState slope{};     ///< there, where the boundary needs it
    PointState mean{};      ///< likewise
    double width = 0;       ///< of the element
    double end_weight = 0;  ///< of the point, in the quadrature on [-1, 1]
    Vector normal{};        ///< of the boundary, outwards
  };

  BoundaryRule(const Boundary& boundary, const Equation& equation, double slope_sign)
      : boundary(boundary),
        slope_sign(slope_sign),
        equation_(equation),
        converts_(equation.traits().has_primitives) {}

  [[nodiscard]] bool needs_slope() const {
    return boundary.kind != BoundaryKind::dirichlet && boundary.kind != BoundaryKind::wall;
  }
  [[nodiscard]] bool needs_mean() const {
    return needs_slope() && (boundary.kind != BoundaryKind::neumann || !equation_.traits().positive.empty());
  }

  // `data` are the conserved variables of a Dirichlet boundary. At any other, they are the value or the
  // derivative of each primitive variable that has data.

  /// The outer state of the convective flux.
  [[nodiscard]] PointState outer_state(const PointState& data, PointInTime at, const Inside& inside) const;
  /// The outer state of a wall.
  [[nodiscard]] PointState mirrored(PointState state, const Vector& normal) const;
  /// The state that the data make of `other`, which gives the variables that they hold no value for.
  [[nodiscard]] PointState imposed(const PointState& data, const PointState& other) const;
  /// The conserved variables that the diffusion holds, given their inner values.
  [[nodiscard]] PointState value(const PointState& data, const PointState& inner, const Vector& normal) const;
  /// The gradient of the conserved variables that the diffusion prescribes.
  [[nodiscard]] PointState gradient(const PointState& data, PointInTime at, const Inside& inside) const;
  /// Whether that is the data as they stand, whatever is inside.
  [[nodiscard]] bool gradient_is_data() const {
    return boundary.kind == BoundaryKind::neumann && !boundary.response && !converts_;
  }

  const Boundary& boundary;
  const double slope_sign;

 private:
  [[nodiscard]] PointState beyond_neumann(const PointState& data, PointInTime at, const Inside& inside) const;
  [[nodiscard]] PointState beyond_mixed(const PointState& data, PointInTime at, const Inside& inside) const;
  [[nodiscard]] PointState response(PointInTime at, const PointState& inner) const;

  const Equation& equation_;

  bool converts_;  // the data are not in the conserved variables
};

}  // namespace coppice
