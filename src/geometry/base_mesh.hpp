#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "geometry/box.hpp"

namespace coppice {

/// How the reference axes of an element continue in a neighbour: axis a becomes the neighbour's `axes[a]`,
/// which runs the other way if `reversed[a]` is set. By default the two elements are aligned.
struct Orientation {
  std::array<int, kMaxDimension> axes{0, 1, 2};
  std::array<bool, kMaxDimension> reversed{};

  /// The side of the neighbour that touches this side of the element.
  [[nodiscard]] Side facing(Side side) const {
    const int axis = axis_of(side);
    return is_upper(side) == reversed[axis] ? upper_side(axes[axis]) : lower_side(axes[axis]);
  }
  friend bool operator==(const Orientation&, const Orientation&) = default;
};

/// A named part of the boundary of a mesh.
struct MeshBoundary {
  std::string name;
  /// 1 if Neumann data are derivatives along the outward normal, and -1 if along the inward one. On a box,
  /// such data are derivatives along the axes.
  double slope_sign = 1;
};

/// The coarsest mesh of a domain. Each of its quadrilaterals or hexahedra is the root of a tree of the
/// forest. Two trees meet in a whole face, and a periodic face is a connection like any other. Every rank
/// knows the whole base mesh.
class BaseMesh {
 public:
  /// What lies beyond one side of a tree.
  struct Link {
    std::int64_t tree = -1;  ///< negative at the boundary
    int orientation = 0;     ///< an index into `orientations`
    int boundary = -1;       ///< an index into `boundaries`, if there is no tree
  };
  /// The edge vector of a tree along each reference axis: the columns of the Jacobian of its mapping.
  using Edges = std::array<Vector, kMaxDimension>;

  virtual ~BaseMesh() = default;

  [[nodiscard]] virtual Link link(std::int64_t tree, Side side) const = 0;
  /// The mapping of a tree, from the unit square or cube. It must be affine.
  [[nodiscard]] virtual Point point(std::int64_t tree, const Vector& fractions) const = 0;
  [[nodiscard]] virtual Edges edges(std::int64_t tree) const = 0;

  int dimension = 0;
  Box bounds;
  std::int64_t trees = 0;
  std::vector<Orientation> orientations{{}};  ///< all that occur; the first is the aligned one
  std::vector<MeshBoundary> boundaries;
  bool is_uniform = false;  ///< all trees have the same edges
  double width = 0;         ///< the width of a tree to which Grid::width and the wave speeds refer
};

}  // namespace coppice
