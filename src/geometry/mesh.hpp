#pragma once

#include <memory>
#include <string>
#include <vector>

#include "geometry/base_mesh.hpp"
#include "geometry/mappings.hpp"

namespace coppice {

/// An unstructured mesh of curved quadrilaterals or hexahedra, which are its *blocks*. All are right-handed,
/// and two of them meet in a whole face.
struct Mesh {
  /// A side of a block.
  struct Face {
    int block;
    Side side;
  };
  /// A part of the boundary whose faces all belong to the same groups.
  struct Boundary {
    std::string name;
    std::vector<Face> faces{};
  };
  /// A physical group of the mesh's file.
  struct Group {
    int number;
    std::string name;        ///< may be empty
    std::vector<int> parts;  ///< its regions or its boundaries. A group of inner faces has none
  };

  [[nodiscard]] int dimension() const { return mappings->dimension(); }
  [[nodiscard]] int size() const { return mappings->size(); }
  [[nodiscard]] const BaseMesh::Link& link(int block, Side side) const {
    return links[2 * dimension() * block + side];
  }
  /// Whether a cell touches a re-entrant corner, or in three dimensions an edge between two of those.
  [[nodiscard]] bool touches_reentrant_corner(const BlockCell& cell) const;

  std::shared_ptr<const Mappings> mappings;
  std::vector<BaseMesh::Link> links;
  std::vector<Orientation> orientations{{}};
  /// What takes a point on a face to the same point of the neighbour, where the mesh is periodic by a shift.
  std::vector<Vector> shifts{{}};
  std::vector<Boundary> boundaries;
  std::vector<Group> groups_of_faces;
  /// The blocks of one *region* all belong to the same ones of these groups.
  std::vector<Group> groups_of_blocks;
  /// For each block, bit c tells whether its corner c lies at a *re-entrant* corner or edge of the boundary,
  /// where solutions are singular. Bit a of c tells the side along axis a.
  std::vector<std::uint8_t> reentrant;
  double width = 0;  ///< the least distance between two opposite sides of a block
};

/// A mesh whose blocks are divided into equal trees, with this many along each edge. The trees are numbered
/// block by block, and within a block the first axis runs fastest. Checkpoints rely on that order.
class DividedMesh final : public BaseMesh {
 public:
  DividedMesh(std::shared_ptr<const Mesh> mesh, std::int64_t divisions);

  [[nodiscard]] Link link(std::int64_t tree, Side side) const override;
  [[nodiscard]] BlockCell cell(std::int64_t tree) const override;
  [[nodiscard]] Point point(std::int64_t tree, const Vector& fractions) const override;

 private:
  std::shared_ptr<const Mesh> mesh_;
  std::int64_t divisions_;
};

}  // namespace coppice
