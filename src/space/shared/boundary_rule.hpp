#pragma once

#include "physics/equations.hpp"
#include "physics/point_state.hpp"
#include "physics/problem.hpp"

namespace coppice {

/// Turns a boundary condition and the inner state at a point into outer states and gradients. Slopes are
/// derivatives along the normal, outwards or inwards as MeshBoundary::slope_sign says.
class BoundaryRule {
 public:
  /// The conserved variables of the element at the boundary, on the line of nodes that ends at the point.
  struct Inside {
    PointState value{};     ///< at the point
    PointState slope{};     ///< at the point; set only if needs_slope()
    PointState mean{};      ///< over the line; set only if needs_mean()
    double width = 0;       ///< the width of the element
    double end_weight = 0;  ///< the weight of the point in the quadrature on [-1, 1]
    Vector normal{};        ///< the outward normal of the boundary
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

  // `data` are the conserved variables of a Dirichlet boundary. At any other boundary, they are the value or
  // the derivative of each primitive variable that has data.

  /// The outer state of the convective flux.
  [[nodiscard]] PointState outer_state(const PointState& data, PointInTime at, const Inside& inside) const;
  /// The outer state of a wall.
  [[nodiscard]] PointState mirrored(PointState state, const Vector& normal) const;
  /// The conserved state with the values that the data prescribe. The remaining variables come from `other`.
  [[nodiscard]] PointState imposed(const PointState& data, const PointState& other) const;
  /// The boundary values of the conserved variables for the diffusion, given their inner values.
  [[nodiscard]] PointState value(const PointState& data, const PointState& inner, const Vector& normal) const;
  /// The normal slope of the conserved variables that the boundary prescribes for the diffusion.
  [[nodiscard]] PointState gradient(const PointState& data, PointInTime at, const Inside& inside) const;
  /// Whether gradient() just returns the data, whatever the inner state.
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
