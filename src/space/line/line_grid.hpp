#pragma once

#include <array>

#include "basis/reference_element.hpp"
#include "mesh/line/line_forest.hpp"
#include "space/grid.hpp"

namespace coppice::line {

/// Face f is the left face of slot f, and one more closes the last element.
class LineGrid final : public Grid {
 public:
  LineGrid(const LineLevel& mesh, double left, double right, int degree, int components);

  /// Follows a change of the mesh.
  void update();

  void last_modes(const Pack* values, int count, Pack* modes) const override;
  [[nodiscard]] Pack squared_gradient(int batch, const Pack* values) const override;
  [[nodiscard]] Place centre(int slot) const override { return {x(slot, 0)}; }
  [[nodiscard]] Zone zone(const Patch& patch) const override;
  [[nodiscard]] ElementSnapshot snapshot(const Field& u, int slot) const override;

  /// The coordinate of the reference point ξ of the element in `slot`.
  [[nodiscard]] double x(int slot, double xi) const;
  /// The coordinates of all nodes. Lanes without an element repeat the last one.
  void place_nodes(Field& places) const;

  [[nodiscard]] bool periodic() const { return line_.periodic; }
  /// A slot, or kNoElement.
  [[nodiscard]] int neighbour(int slot, Side side) const { return line_.neighbours[slot][side]; }
  /// Whether an active element touches this end of the domain.
  [[nodiscard]] bool touches(Side side) const { return touches_[side]; }
  /// The same, on a domain that is not periodic.
  [[nodiscard]] bool has_boundary(Side side) const { return !periodic() && touches(side); }
  /// The same for a leaf.
  [[nodiscard]] bool has_boundary_leaf(Side side) const {
    return has_boundary(side) && mesh.elements[end_slot(side)].state == ElementState::leaf;
  }
  [[nodiscard]] int end_slot(Side side) const { return side == kLeft ? 0 : size() - 1; }
  [[nodiscard]] int end_face(Side side) const { return side == kLeft ? 0 : size(); }
  [[nodiscard]] int end_node(Side side) const { return side == kLeft ? 0 : degree; }

  /// The plain average over each element of a coefficient, given its nodal values.
  [[nodiscard]] Pack average(const Pack* values) const;

  const ReferenceElement& element;
  double left;
  double right;

 private:
  const LineLevel& line_;
  std::array<bool, 2> touches_{};
};

}  // namespace coppice::line
