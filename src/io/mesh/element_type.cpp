#include "io/mesh/element_type.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <map>

// The numbers of the types and the order of the nodes are those of the reference manual of Gmsh, by Geuzaine
// and Remacle.

namespace coppice {
namespace {

using LatticePoint = ElementType::LatticePoint;

/// A barycentric coordinate below this is a rounded 0.
constexpr double kOnFace = 1e-12;

struct Topology {
  std::vector<int> simplices;
  std::vector<LatticePoint> vertices;
  std::vector<std::array<int, 2>> edges{};
  std::vector<std::vector<int>> faces{};
};

const Topology& topology_of(ElementKind kind) {
  static const std::array<Topology, 7> all{
      Topology{{}, {{0, 0, 0}}},
      Topology{{1}, {{0, 0, 0}, {1, 0, 0}}, {{0, 1}}},
      Topology{{2}, {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}}, {{0, 1}, {1, 2}, {2, 0}}, {{0, 1, 2}}},
      Topology{{1, 1},
               {{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0}},
               {{0, 1}, {1, 2}, {2, 3}, {3, 0}},
               {{0, 1, 2, 3}}},
      Topology{{3},
               {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}},
               {{0, 1}, {1, 2}, {2, 0}, {3, 0}, {3, 2}, {3, 1}},
               {{0, 2, 1}, {0, 1, 3}, {0, 3, 2}, {3, 1, 2}}},
      Topology{
          {1, 1, 1},
          {{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0}, {0, 0, 1}, {1, 0, 1}, {1, 1, 1}, {0, 1, 1}},
          {{0, 1}, {0, 3}, {0, 4}, {1, 2}, {1, 5}, {2, 3}, {2, 6}, {3, 7}, {4, 5}, {4, 7}, {5, 6}, {6, 7}},
          {{0, 3, 2, 1}, {0, 1, 5, 4}, {0, 4, 7, 3}, {1, 2, 6, 5}, {2, 3, 7, 6}, {4, 5, 6, 7}}},
      Topology{{2, 1},
               {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {1, 0, 1}, {0, 1, 1}},
               {{0, 1}, {0, 2}, {0, 3}, {1, 2}, {1, 4}, {2, 5}, {3, 4}, {3, 5}, {4, 5}},
               {{0, 2, 1}, {3, 4, 5}, {0, 1, 4, 3}, {0, 3, 5, 2}, {1, 2, 5, 4}}}};
  return all.at(static_cast<std::size_t>(kind));
}

std::vector<LatticePoint> lattice_of(ElementKind kind, int order, bool complete = true);

/// The nodes within a face or a cell are ordered like those of a smaller element of its kind.
std::vector<LatticePoint> inner_lattice(ElementKind kind, int order) {
  std::vector<LatticePoint> points;
  if (kind == ElementKind::prism) {
    for (const LatticePoint& base : inner_lattice(ElementKind::triangle, order)) {
      for (const LatticePoint& height : inner_lattice(ElementKind::line, order))
        points.push_back({base[0], base[1], height[0]});
    }
    return points;
  }
  const std::vector<int>& simplices = topology_of(kind).simplices;
  points = lattice_of(kind, order - simplices[0] - 1);
  for (LatticePoint& point : points) {
    for (int axis = 0; axis < simplices[0] * std::ssize(simplices); ++axis) ++point[axis];
  }
  return points;
}

/// The vertices come first, and then the nodes within each edge, within each face and within the cell.
std::vector<LatticePoint> lattice_of(ElementKind kind, int order, bool complete) {
  if (order <= 0) return std::vector<LatticePoint>(order == 0 ? 1 : 0);
  const Topology& topology = topology_of(kind);
  std::vector<LatticePoint> points;
  const auto add = [&](int origin, int first, int along_first, int second, int along_second) {
    LatticePoint& point = points.emplace_back();
    for (int axis = 0; axis < kMaxDimension; ++axis) {
      point[axis] = (order - along_first - along_second) * topology.vertices[origin][axis] +
                    along_first * topology.vertices[first][axis] +
                    along_second * topology.vertices[second][axis];
    }
  };
  for (int vertex = 0; vertex < std::ssize(topology.vertices); ++vertex) add(vertex, 0, 0, 0, 0);
  for (const auto& [from, to] : topology.edges) {
    for (int step = 1; step < order; ++step) add(from, to, step, 0, 0);
  }
  if (!complete) return points;
  for (const std::vector<int>& face : topology.faces) {
    const ElementKind of_face = face.size() == 3 ? ElementKind::triangle : ElementKind::quadrilateral;
    for (const LatticePoint& inner : inner_lattice(of_face, order))
      add(face[0], face[1], inner[0], face.back(), inner[1]);
  }
  if (topology.faces.size() > 1) std::ranges::copy(inner_lattice(kind, order), std::back_inserter(points));
  return points;
}

std::map<int, ElementType> list_types() {
  struct Numbers {
    ElementKind kind;
    std::vector<int> complete;     // from the order 1 on
    std::vector<int> serendipity;  // of the highest orders
  };
  const std::vector<Numbers> all{
      {ElementKind::point, {15}, {}},
      {ElementKind::line, {1, 8, 26, 27, 28, 62, 63, 64, 65, 66}, {}},
      {ElementKind::triangle, {2, 9, 21, 23, 25, 42, 43, 44, 45, 46}, {20, 22, 24, 52, 53, 54, 55, 56}},
      {ElementKind::quadrilateral,
       {3, 10, 36, 37, 38, 47, 48, 49, 50, 51},
       {16, 39, 40, 41, 57, 58, 59, 60, 61}},
      {ElementKind::tetrahedron, {4, 11, 29, 30, 31, 71, 72, 73, 74, 75}, {137, 32, 33, 79, 80, 81, 82, 83}},
      {ElementKind::hexahedron, {5, 12, 92, 93, 94, 95, 96, 97, 98}, {17, 99, 100, 101, 102, 103, 104, 105}},
      {ElementKind::prism, {6, 13, 90, 91, 106, 107, 108, 109, 110}, {18, 111, 112, 113, 114, 115, 116, 117}},
      {ElementKind::pyramid,
       {7, 14, 118, 119, 120, 121, 122, 123, 124},
       {19, 125, 126, 127, 128, 129, 130, 131}}};
  std::map<int, ElementType> types;
  for (const auto& [kind, complete, serendipity] : all) {
    for (int order = 0; const int number : complete) types.try_emplace(number, kind, ++order, true);
    for (auto order = static_cast<int>(complete.size() - serendipity.size()); const int number : serendipity)
      types.try_emplace(number, kind, ++order, false);
  }
  return types;
}

}  // namespace

const ElementType* ElementType::find(int number) {
  static const std::map<int, ElementType> types = list_types();
  const auto found = types.find(number);
  return found == types.end() ? nullptr : &found->second;
}

/// A pyramid is known only so that it can be refused by its name, and gets no nodes.
ElementType::ElementType(ElementKind kind, int order, bool complete)
    : kind(kind), order(order), complete_(complete) {
  if (kind == ElementKind::pyramid) return;
  simplices_ = topology_of(kind).simplices;
  for (const int of_simplex : simplices_) dimension += of_simplex;
  vertices = static_cast<int>(topology_of(kind).vertices.size());
  nodes = lattice_of(kind, order, complete);
}

Vector ElementType::reference_point(int node) const {
  Vector point{};
  for (int axis = 0; axis < dimension; ++axis) point[axis] = static_cast<double>(nodes[node][axis]) / order;
  return point;
}

std::vector<int> ElementType::neighbours(int vertex) const {
  std::vector<int> result;
  for (const auto& [from, to] : topology_of(kind).edges) {
    if (from == vertex || to == vertex) result.push_back(from + to - vertex);
  }
  return result;
}

std::vector<double> ElementType::barycentric(const Vector& point) const {
  std::vector<double> coordinates;
  for (int axis = 0; const int of_simplex : simplices_) {
    double rest = 1;
    for (int k = 0; k < of_simplex; ++k) rest -= coordinates.emplace_back(point[axis++]);
    coordinates.push_back(rest);
  }
  return coordinates;
}

double ElementType::hat(int vertex, const Vector& point) const {
  const std::vector<double> of_vertex = barycentric(reference_point(vertex)), of_point = barycentric(point);
  double product = 1;
  for (std::size_t k = 0; k < of_point.size(); ++k) product *= of_vertex[k] > 0 ? of_point[k] : 1;
  return product;
}

ElementType::VertexSet ElementType::support(const Vector& point) const {
  VertexSet set = 0;
  for (int vertex = 0; vertex < vertices; ++vertex) set |= hat(vertex, point) > kOnFace ? 1U << vertex : 0;
  return set;
}

/// Silvester's formula: the function of a node vanishes on all planes of the lattice between that node and
/// each face.
std::vector<double> ElementType::shape_functions(const Vector& point) const {
  if (!complete_) return blend_edges(point);
  const std::vector<double> of_point = barycentric(point);
  std::vector<double> weights(size(), 1);
  for (int node = 0; node < size(); ++node) {
    for (std::size_t k = 0; const double of_node : barycentric(reference_point(node))) {
      for (int plane = 0; plane < std::lround(order * of_node); ++plane)
        weights[node] *= (order * of_point[k] - plane) / (plane + 1);
      ++k;
    }
  }
  return weights;
}

/// Adds the deviation of each edge from its chord to the straight element, and lets that deviation fade to 0
/// on the faces that do not contain the edge (Gordon and Hall 1973, Szabó and Babuška 1991).
std::vector<double> ElementType::blend_edges(const Vector& point) const {
  std::vector<double> weights(size());
  for (int vertex = 0; vertex < vertices; ++vertex) weights[vertex] = hat(vertex, point);
  const std::vector<double> of_point = barycentric(point);
  for (int node = vertices; const auto& [from, to] : topology_of(kind).edges) {
    const std::vector<double> of_from = barycentric(reference_point(from)),
                              of_to = barycentric(reference_point(to));
    double bubble = 1, along = 0.5;
    for (std::size_t k = 0; k < of_point.size(); ++k) {
      if (of_from[k] + of_to[k] > 0) bubble *= of_point[k];
      along += 0.5 * (of_to[k] - of_from[k]) * of_point[k];
    }
    for (int step = 1; step < order; ++step, ++node) {
      const double at = static_cast<double>(step) / order;
      weights[node] = bubble / (at * (1 - at));
      for (int other = 1; other < order; ++other)
        weights[node] *= other == step ? 1 : (order * along - other) / (step - other);
      weights[from] -= (1 - at) * weights[node];
      weights[to] -= at * weights[node];
    }
  }
  return weights;
}

}  // namespace coppice
