#pragma once

#include <vector>

#include "space/line/line_grid.hpp"
#include "space/shared/boundary_data.hpp"

namespace coppice::line {

/// How the two ends of a non-periodic domain enter the fluxes of one level.
class Boundaries {
 public:
  using Inside = BoundaryRule::Inside;

  Boundaries(const BoundaryData& data, const Equation& equation, const LineGrid& grid)
      : data_(data),
        equation_(equation),
        grid_(grid),
        rules_{&data.rules(kLeft)[0], &data.rules(kRight)[0]} {}

  [[nodiscard]] const Boundary& operator[](Side side) const { return rules_[side]->boundary; }
  [[nodiscard]] BoundaryKind kind(Side side) const { return (*this)[side].kind; }
  [[nodiscard]] double time(int node) const { return data_.time(node); }
  /// The data of an end that the level touches, as BoundaryRule takes them.
  [[nodiscard]] const PointState& given(Side side, int node) const {
    return data_.at(node, side == kLeft ? 0 : data_.size() - 1).data;
  }
  /// The value of u at an end, and its slope and its mean on the last element if the boundary needs them.
  [[nodiscard]] Inside inside(Side side, const Field& u) const;

  /// The outer state of the convective flux.
  [[nodiscard]] PointState outer_state(Side side, int node, const Inside& inside) const {
    return rules_[side]->outer_state(given(side, node), point(side, node), inside);
  }
  /// Gathers the traces of u on all faces, with the outer states at the boundaries.
  void gather_states(int node, const Field& u, Traces& traces) const;
  /// The derivative of each component of the outer state by its own values in the last element: one weight
  /// for each entry. A Dirichlet boundary has no weights.
  void linearize_outer_state(Side side, std::vector<double>& weights) const;
  /// The derivative of the outer state by the value at the end node, with the slope and the mean held fixed.
  [[nodiscard]] double own_weight(Side side, int component) const;
  /// Sets the flux through a wall to zero, except that of the reflected components. `flux` has `rows` rows
  /// for each component.
  void close_walls(FaceField& flux, int rows = 1) const;
  [[nodiscard]] bool reflected(int component) const { return is_reflected(equation_, component, kAlongX); }

  /// Whether the diffusion has a Dirichlet condition for this component; if not, it prescribes the gradient.
  /// A diffusivity that all components share is not `coupled`: it cannot tell them apart at a wall, and holds
  /// none of their values there.
  [[nodiscard]] bool holds_value(Side side, int component, bool coupled) const;
  /// The Dirichlet values of the conserved variables for the diffusion, given their inner values.
  [[nodiscard]] PointState value(Side side, int node, const PointState& inner) const {
    return rules_[side]->value(given(side, node), inner, kAlongX);
  }
  /// The gradient of the conserved variables that the diffusion prescribes.
  [[nodiscard]] PointState gradient(Side side, int node, const Inside& inside) const {
    return rules_[side]->gradient(given(side, node), point(side, node), inside);
  }
  /// Whether gradient() returns the data unchanged, whatever the state inside.
  [[nodiscard]] bool gradient_is_data(Side side) const { return rules_[side]->gradient_is_data(); }

 private:
  [[nodiscard]] PointInTime point(Side side, int node) const {
    return {side == kLeft ? grid_.left : grid_.right, time(node)};
  }

  const BoundaryData& data_;
  const Equation& equation_;
  const LineGrid& grid_;
  std::array<const BoundaryRule*, 2> rules_;
};

}  // namespace coppice::line
