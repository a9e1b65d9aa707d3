#pragma once

#include <functional>
#include <string>

#include "io/mesh/element_type.hpp"
#include "physics/problem.hpp"
#include "support/runs.hpp"

namespace coppice::test {

/// A mesh in the format of Gmsh, made from the cells of a rectangle or a box. Its boundaries are named like
/// the sides of the box, and opposite ones may be periodic. The elements of the first half along x are the
/// group "near", and the others "far".
struct GridMesh {
  Box box;
  int cells;  ///< along x
  int order = 2;
  /// Bends the box by waves of this height, relative to its edges. The waves have the period of the box.
  double bend = 0.04;
  /// Unless this is 0, the elements are numbered, turned and mirrored at random.
  unsigned seed = 1;
  /// The cells are cut into triangles, tetrahedra or prisms if this is one of those kinds.
  ElementKind kind = ElementKind::hexahedron;
  bool is_mixed = false;  ///< only every other column of cells is cut
  bool is_complete = true;
  std::function<Vector(const Vector&)> moved{};  ///< moves all nodes after the bending

  [[nodiscard]] std::string to_msh() const;
  /// Saves the mesh for as long as the process lives, and returns the changes that put a case on it.
  [[nodiscard]] Changes in_case(Changes further = {}) const;
};

/// The problem of a box, on a bent mesh of that box whose elements are turned at random.
[[nodiscard]] Problem on_mesh(const Problem& of_box, int cells, int order = 2);
[[nodiscard]] Problem on_mesh(const Problem& of_box, const GridMesh& mesh);

/// The number of a type in the format of Gmsh.
[[nodiscard]] int type_number(ElementKind kind, int order, bool is_complete = true);

}  // namespace coppice::test
