#pragma once

#include <array>
#include <map>
#include <vector>

#include "geometry/mesh.hpp"
#include "io/mesh/mesh_file.hpp"

namespace coppice {

/// The quadrilaterals or hexahedra that the elements of a file turn into.
///
/// If all elements are of that kind, each is one block. Otherwise each is split into a block for each of its
/// vertices, by cuts through the centres of its edges and faces. A block is a polynomial image of the unit
/// square or cube of the element's own order, so splitting keeps the curved shape exactly.
class Blocks {
 public:
  /// The nodes of the file at the vertices of an edge or a face, in ascending order, and filled up with -1.
  using Key = std::array<int, 4>;
  static constexpr int kMaxCorners = 1 << kMaxDimension;

  /// The file must outlive the blocks. Its nodes may still be moved a little.
  explicit Blocks(const MeshFile& file);

  [[nodiscard]] int size() const { return static_cast<int>(blocks_.size()); }
  [[nodiscard]] bool are_split() const { return are_split_; }
  [[nodiscard]] const MeshFile::Element& element(int block) const { return *blocks_[block].element; }
  /// Names the element of a block for a message, as in "element 12".
  [[nodiscard]] std::string name(int block) const;
  /// The Jacobian of the splitting at the points of a lattice with these fractions along each axis. A block's
  /// Jacobian is that of its element times this one. The result is kept for the other blocks that are cut
  /// alike, so those must ask for the same fractions.
  [[nodiscard]] const std::vector<double>& jacobians_of_cut(int block,
                                                            std::span<const double> fractions) const;
  /// Computes the mappings from the nodes of the file.
  [[nodiscard]] Mappings::Polynomials polynomials() const;

  /// A number for a corner of a block that all blocks at that point share. Bit a of `corner` tells the side
  /// along axis a.
  [[nodiscard]] int corner_number(int block, int corner) const { return blocks_[block].numbers[corner]; }
  /// The corners of a block on one of its sides, in the order of that side's axes.
  [[nodiscard]] std::vector<int> corners_on(Side side) const;
  /// The key of the face of the file's element in which a side lies. The side must not be a cut.
  [[nodiscard]] Key key_of(const Mesh::Face& face) const;
  /// The nodes of the file on that face of the element.
  [[nodiscard]] std::vector<int> nodes_on(const Mesh::Face& face) const;
  /// The mean of the vertices of the file that a corner lies between.
  [[nodiscard]] Vector straight_corner(int block, int corner) const;

  /// The key of some vertices of an element.
  [[nodiscard]] static Key key_of(std::span<const int> nodes, ElementType::VertexSet vertices);

  const MeshFile& file;

 private:
  /// One block within the reference element of a type.
  struct Piece {
    std::array<ElementType::VertexSet, kMaxCorners> corners{};  ///< each is the centre of these vertices
    /// The weight of each node of the element in each coefficient of the block.
    std::vector<double> weights{};
    mutable std::vector<double> jacobians{};  ///< of jacobians_of_cut()
  };
  /// The pieces of a type. Those of a left-handed element are mirrored, so that all blocks are right-handed.
  struct Splitting {
    std::vector<Piece> plain;
    std::vector<Piece> mirrored;
    /// For each axis, the weight of each node in the tangent at the centre.
    std::array<std::vector<double>, kMaxDimension> tangents;
    std::vector<ElementType::VertexSet> supports;  ///< of the nodes
  };
  struct Block {
    const MeshFile::Element* element;
    const Piece* piece;
    std::array<int, kMaxCorners> numbers{};
  };

  [[nodiscard]] Piece make_piece(const ElementType& type, int vertex, bool mirrored) const;
  const Splitting& splitting_of(const ElementType& type);
  [[nodiscard]] bool is_left_handed(const MeshFile::Element& element);
  [[nodiscard]] ElementType::VertexSet vertices_of(const Mesh::Face& face) const;
  void number_corners();

  bool are_split_ = false;
  std::map<const ElementType*, Splitting> splittings_;
  std::vector<Block> blocks_;
};

}  // namespace coppice
