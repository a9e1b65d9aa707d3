#pragma once

#include <array>
#include <string>
#include <vector>

#include "geometry/point.hpp"

namespace coppice {

enum class ElementKind { point, line, triangle, quadrilateral, tetrahedron, hexahedron, prism, pyramid };

/// A type of element in a file of Gmsh: its nodes, and the polynomial mapping that they define.
///
/// Every kind but the pyramid is a product of simplices. A prism, for example, is a triangle times a line.
/// Reference coordinates run from 0 to 1, and the nodes lie on a lattice with the spacing 1 / order.
class ElementType {
 public:
  using LatticePoint = std::array<int, kMaxDimension>;
  /// Some vertices of an element, with one bit for each.
  using VertexSet = unsigned;

  /// The type with this number in the file format, or null.
  static const ElementType* find(int number);

  /// An element that is not `complete` is one of the serendipity kind, with nodes on its edges alone.
  ElementType(ElementKind kind, int order, bool complete);

  [[nodiscard]] int size() const { return static_cast<int>(nodes.size()); }
  [[nodiscard]] bool is_tensor_product() const { return std::ssize(simplices_) == dimension; }
  /// The weight of each node in the image of a reference point.
  [[nodiscard]] std::vector<double> shape_functions(const Vector& point) const;
  /// The vertices of the smallest vertex, edge, face or cell that contains a reference point.
  [[nodiscard]] VertexSet support(const Vector& point) const;
  [[nodiscard]] Vector reference_point(int node) const;
  /// The vertices that share an edge with a vertex.
  [[nodiscard]] std::vector<int> neighbours(int vertex) const;

  ElementKind kind;
  int order;
  int dimension = 0;
  int vertices = 0;                 ///< the first nodes are the vertices
  std::vector<LatticePoint> nodes;  ///< in the order of the file

 private:
  /// The barycentric coordinates of a point in each simplex, one simplex after another.
  [[nodiscard]] std::vector<double> barycentric(const Vector& point) const;
  /// The function of a vertex that is linear in each simplex.
  [[nodiscard]] double hat(int vertex, const Vector& point) const;
  [[nodiscard]] std::vector<double> blend_edges(const Vector& point) const;

  bool complete_;
  std::vector<int> simplices_;  // the dimension of each factor
};

}  // namespace coppice
