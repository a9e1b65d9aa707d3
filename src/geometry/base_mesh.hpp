#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "geometry/box.hpp"
#include "geometry/motion.hpp"

namespace coppice {

class Mappings;
struct Mesh;

/// How the reference axes of an element continue in a neighbour: axis a becomes the neighbour's `axes[a]`,
/// which runs the other way if `reversed[a]` is set. By default the two elements are aligned.
struct Orientation {
  std::array<int, kMaxDimension> axes{0, 1, 2};
  std::array<bool, kMaxDimension> reversed{};
  /// Across a face that is periodic by rotation, this turns the neighbour's vectors to the element's side.
  Rotation rotation{};

  /// The side of the neighbour that touches this side of the element.
  [[nodiscard]] Side facing(Side side) const {
    const int axis = axis_of(side);
    return is_upper(side) == reversed[axis] ? upper_side(axes[axis]) : lower_side(axes[axis]);
  }
  [[nodiscard]] bool rotates() const { return rotation != Rotation{}; }
  friend bool operator==(const Orientation&, const Orientation&) = default;
};

/// A named part of the boundary of a mesh.
struct MeshBoundary {
  std::string name;
  /// 1 if Neumann data are derivatives along the outward normal, and -1 if along the inward one. On a box,
  /// such data are derivatives along the axes.
  double slope_sign = 1;
};

/// One cell of a uniform grid on a block of a mesh. A box counts as a mesh of one block.
struct BlockCell {
  int block = 0;
  CellCounts index{};
  CellCounts counts{1, 1, 1};

  /// The cell as a box in the fractions of its block.
  [[nodiscard]] Box part(int dimension) const {
    Box box = Box::unit(dimension);
    for (int axis = 0; axis < dimension; ++axis) {
      box.low[axis] = static_cast<double>(index[axis]) / static_cast<double>(counts[axis]);
      box.high[axis] = static_cast<double>(index[axis] + 1) / static_cast<double>(counts[axis]);
    }
    return box;
  }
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
    int shift = 0;           ///< an index into Mesh::shifts
  };

  virtual ~BaseMesh() = default;

  [[nodiscard]] virtual Link link(std::int64_t tree, Side side) const = 0;
  [[nodiscard]] virtual BlockCell cell(std::int64_t tree) const = 0;
  /// The mapping of a tree, from the unit square or cube.
  [[nodiscard]] virtual Point point(std::int64_t tree, const Vector& fractions) const = 0;

  int dimension = 0;
  std::int64_t trees = 0;
  Box bounds;
  /// The mesh whose blocks are divided into the trees, and its mappings. Both are null if all trees are equal
  /// boxes along the axes.
  const Mesh* mesh = nullptr;
  const Mappings* mappings = nullptr;
  Vector widths{};                            ///< the edges of such a box
  std::vector<Orientation> orientations{{}};  ///< all that occur; the first is the aligned one
  std::vector<MeshBoundary> boundaries;
  double width = 0;  ///< the width of a tree to which Grid::width and the wave speeds refer
};

}  // namespace coppice
