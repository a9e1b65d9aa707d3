#pragma once

#include <vector>

#include "space/line/terms/boundary_data.hpp"
#include "space/line/traces.hpp"
#include "space/shared/boundary_rule.hpp"

namespace coppice::line {

/// How the two ends of a non-periodic domain enter the fluxes of one level.
class Boundaries {
 public:
  using Inside = BoundaryRule::Inside;

  Boundaries(const Problem& problem, const LineGrid& grid)
      : data(problem, grid),
        equation_(*problem.equation),
        grid_(grid),
        rules_{{{problem.at_end(kLeft), equation_, kLeft}, {problem.at_end(kRight), equation_, kRight}}} {}

  [[nodiscard]] BoundaryKind kind(Side side) const { return data[side].kind; }

  [[nodiscard]] Inside inside(Side side, const Field& u) const;

  /// The outer state of the convective flux.
  [[nodiscard]] PointState outer_state(Side side, int node, const Inside& inside) const {
    return rules_[side].outer_state(data.at(side, node), site(side, node), inside);
  }
  /// Completes the traces of u with it.
  void set_outer_states(int node, const Field& u, Traces& traces) const;
  /// How each component of it depends on its own values in the last element: a weight for each entry, or none
  /// if it is given.
  void linearize_outer_state(Side side, std::vector<double>& weights) const;
  /// The weight of the value at the end in that, apart from its part in the slope and the mean.
  [[nodiscard]] double own_weight(Side side, int component) const;
  /// The outer state of a wall.
  [[nodiscard]] PointState mirrored(const PointState& state) const { return rules_[kLeft].mirrored(state); }
  /// Lets nothing but the reflected components' flux through a wall. `flux` has this many rows for each
  /// component.
  void close_walls(FaceField& flux, int rows = 1) const;
  [[nodiscard]] bool reflected(int component) const { return rules_[kLeft].reflected(component); }

  /// Whether the diffusion holds this component at a value; if not, it prescribes its gradient.
  /// A diffusivity that all components share cannot tell them apart at a wall, and holds none.
  [[nodiscard]] bool holds_value(Side side, int component, bool coupled) const;
  /// The conserved variables that the diffusion holds, given their inner values.
  [[nodiscard]] PointState value(Side side, int node, const PointState& inner) const {
    return rules_[side].value(data.at(side, node), inner);
  }
  /// The gradient of the conserved variables that the diffusion prescribes.
  [[nodiscard]] PointState gradient(Side side, int node, const Inside& inside) const {
    return rules_[side].gradient(data.at(side, node), site(side, node), inside);
  }
  /// Whether that is the data as they stand, whatever is inside.
  [[nodiscard]] bool gradient_is_data(Side side) const { return rules_[side].gradient_is_data(); }

  BoundaryData data;

 private:
  [[nodiscard]] PointInTime site(Side side, int node) const {
    return {side == kLeft ? grid_.left : grid_.right, data.time(node)};
  }

  const Equation& equation_;
  const LineGrid& grid_;
  std::array<BoundaryRule, 2> rules_;
};

}  // namespace coppice::line
