#include "io/mesh/blocks.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <numbers>
#include <utility>

#include "geometry/box_tree.hpp"
#include "results/point_grid.hpp"

namespace coppice {
namespace {

using VertexSet = ElementType::VertexSet;

/// The step of the difference quotients that tell the handedness of an element, for which their sign is
/// enough.
constexpr double kStepOfTangents = 1e-3;

Vector centre_of(const ElementType& type, VertexSet vertices) {
  Vector sum{};
  for (int vertex = 0; vertex < type.vertices; ++vertex) {
    if ((vertices >> vertex & 1U) != 0) sum = sum + type.reference_point(vertex);
  }
  return 1.0 / std::popcount(vertices) * sum;
}

/// The multilinear interpolation between the corners of a square or a cube.
Vector between(std::span<const Vector> corners, const Vector& fractions) {
  if (corners.size() == 1) return corners[0];
  const std::size_t half = corners.size() / 2;
  const double fraction = fractions[std::countr_zero(half)];
  return (1 - fraction) * between(corners.first(half), fractions) +
         fraction * between(corners.subspan(half), fractions);
}

/// The weight of each node of an element in each Chebyshev coefficient of its part between these corners. The
/// Chebyshev polynomials are orthogonal on the roots of the next one.
std::vector<double> weights_of_nodes(const ElementType& type, std::span<const Vector> corners) {
  const int n = type.order + 1, count = n * n * (type.dimension == 3 ? n : 1);
  const auto angle = [&](int root) { return std::numbers::pi * (root + 0.5) / n; };
  std::vector<double> weights(static_cast<std::size_t>(count) * type.size());
  for (int point = 0; point < count; ++point) {
    Vector fractions{};
    for (int axis = 0, rest = point; axis < type.dimension; ++axis, rest /= n)
      fractions[axis] = (1 + std::cos(angle(rest % n))) / 2;
    for (int node = 0; const double value : type.shape_functions(between(corners, fractions)))
      weights[node++ * count + point] = value;
  }
  std::vector<double> transform(static_cast<std::size_t>(n) * n), turned;
  for (int k = 0; k < n * n; ++k)
    transform[k] = (k < n ? 1.0 : 2.0) / n * std::cos(std::div(k, n).quot * angle(k % n));
  for (int axis = 0; axis < type.dimension; ++axis, std::swap(weights, turned))
    multiply_lines<double, double>(transform, n, weights, turned);
  return weights;
}

}  // namespace

/// Elements that lie close together get blocks with close numbers, which keeps neighbours in the cache.
Blocks::Blocks(const MeshFile& file) : file(file) {
  std::vector<const MeshFile::Element*> cells;
  std::vector<Box> boxes;
  for (const MeshFile::Element& element : file.elements) {
    if (element.type->dimension != file.dimension) continue;
    cells.push_back(&element);
    are_split_ = are_split_ || !element.type->is_tensor_product();
    const Point first(file.nodes[file.nodes_of(element)[0]], file.dimension);
    boxes.push_back({first, first});
    for (const int node : file.nodes_of(element).first(element.type->vertices))
      boxes.back().include({{file.nodes[node], file.dimension}, {file.nodes[node], file.dimension}});
  }
  const BoxTree tree(boxes);
  for (const int cell : tree.order()) {
    const Splitting& splitting = splitting_of(*cells[cell]->type);
    for (const Piece& piece : is_left_handed(*cells[cell]) ? splitting.mirrored : splitting.plain)
      blocks_.push_back({cells[cell], &piece});
  }
  number_corners();
}

/// The axes of the piece at a vertex run along the edges from that vertex. Each corner is the centre of the
/// smallest part of the element that holds some of those edges, or else the vertex at the far end of that
/// part.
Blocks::Piece Blocks::make_piece(const ElementType& type, int vertex, bool mirrored) const {
  const Vector origin = type.reference_point(vertex);
  std::vector<int> ends = type.neighbours(vertex);
  Tangents edges{{{}, {}, {0, 0, 1}}};
  for (int axis = 0; axis < type.dimension; ++axis) edges[axis] = type.reference_point(ends[axis]) - origin;
  if ((determinant(edges) < 0) != mirrored) std::swap(edges[0], edges[1]);

  Piece piece;
  std::vector<Vector> corners(1U << type.dimension);
  for (std::size_t corner = 0; corner < corners.size(); ++corner) {
    Vector point = origin;
    for (int axis = 0; axis < type.dimension; ++axis) {
      if ((corner >> axis & 1U) != 0)
        point = point + (are_split_ ? 1.0 / (type.dimension + 1) : 1) * edges[axis];
    }
    piece.corners[corner] = type.support(point);
    corners[corner] = centre_of(type, piece.corners[corner]);
  }
  piece.weights = weights_of_nodes(type, corners);
  return piece;
}

const Blocks::Splitting& Blocks::splitting_of(const ElementType& type) {
  const auto [entry, is_new] = splittings_.try_emplace(&type);
  Splitting& splitting = entry->second;
  if (!is_new) return splitting;
  for (int vertex = 0; vertex < (are_split_ ? type.vertices : 1); ++vertex) {
    splitting.plain.push_back(make_piece(type, vertex, false));
    splitting.mirrored.push_back(make_piece(type, vertex, true));
  }
  const Vector centre = centre_of(type, (1U << type.vertices) - 1);
  for (int axis = 0; axis < type.dimension; ++axis) {
    const Vector step = kStepOfTangents * outward_normal(upper_side(axis));
    splitting.tangents[axis] = type.shape_functions(centre + step);
    std::ranges::transform(splitting.tangents[axis], type.shape_functions(centre - step),
                           splitting.tangents[axis].begin(), std::minus<>());
  }
  for (int node = 0; node < type.size(); ++node)
    splitting.supports.push_back(type.support(type.reference_point(node)));
  return splitting;
}

bool Blocks::is_left_handed(const MeshFile::Element& element) {
  const std::span<const int> nodes = file.nodes_of(element);
  Tangents tangents{{{}, {}, {0, 0, file.dimension == 2 ? 1.0 : 0.0}}};
  for (int axis = 0; axis < file.dimension; ++axis) {
    for (int k = 0; const double weight : splitting_of(*element.type).tangents[axis])
      tangents[axis] = tangents[axis] + weight * (file.nodes[nodes[k++]] - file.nodes[nodes[0]]);
  }
  return determinant(tangents) < 0;
}

/// A vertex keeps the number of its node. Equal keys of edges and faces are found by sorting.
void Blocks::number_corners() {
  std::vector<std::pair<Key, int*>> centres;
  auto next = static_cast<int>(file.nodes.size());
  for (const MeshFile::Element* last = nullptr; Block & block : blocks_) {
    if (std::exchange(last, block.element) != block.element) ++next;
    for (int corner = 0; corner < 1 << file.dimension; ++corner) {
      const VertexSet vertices = block.piece->corners[corner];
      const std::span<const int> nodes = file.nodes_of(*block.element);
      block.numbers[corner] = std::popcount(vertices) == 1 ? nodes[std::countr_zero(vertices)] : next;
      if (1 < std::popcount(vertices) && std::popcount(vertices) < block.element->type->vertices)
        centres.emplace_back(key_of(nodes, vertices), &block.numbers[corner]);
    }
  }
  std::ranges::sort(centres);
  for (std::size_t k = 0; k < centres.size(); ++k)
    *centres[k].second = k > 0 && centres[k].first == centres[k - 1].first ? next : ++next;
}

std::string Blocks::name(int block) const { return fmt::format("element {}", element(block).number); }

const std::vector<double>& Blocks::jacobians_of_cut(int block, std::span<const double> fractions) const {
  const Piece& piece = *blocks_[block].piece;
  if (!piece.jacobians.empty()) return piece.jacobians;
  std::vector<Vector> corners;
  for (const VertexSet vertices : std::span(piece.corners).first(1U << file.dimension))
    corners.push_back(centre_of(*element(block).type, vertices));
  PointGrid(file.dimension, {fractions.begin(), fractions.end()})
      .for_each([&](std::size_t, const Point& point) {
        Tangents tangents{{{}, {}, {0, 0, 1}}};
        for (int axis = 0; axis < file.dimension; ++axis)
          tangents[axis] = between(corners, point.vector() + outward_normal(upper_side(axis))) -
                           between(corners, point.vector());
        piece.jacobians.push_back(std::abs(determinant(tangents)));
      });
  return piece.jacobians;
}

/// Differences of the nodes keep all digits of a small element that is far from the origin.
Mappings::Polynomials Blocks::polynomials() const {
  Mappings::Polynomials result{file.dimension};
  std::vector<double> offsets, of_block;
  for (const Block& block : blocks_) {
    const std::span<const int> nodes = file.nodes_of(*block.element);
    result.degrees.push_back(block.element->type->order);
    result.regions.push_back(block.element->groups);
    for (int d = 0; d < file.dimension; ++d) {
      const double origin = file.nodes[nodes[0]][d];
      offsets.clear();
      for (const int node : nodes) offsets.push_back(file.nodes[node][d] - origin);
      multiply_lines<double, double>(block.piece->weights, static_cast<int>(nodes.size()), offsets, of_block);
      of_block[0] += origin;
      std::ranges::copy(of_block, std::back_inserter(result.coefficients));
    }
  }
  return result;
}

std::vector<int> Blocks::corners_on(Side side) const {
  std::vector<int> corners;
  for (int corner = 0; corner < 1 << file.dimension; ++corner) {
    if (((corner >> axis_of(side) & 1) != 0) == is_upper(side)) corners.push_back(corner);
  }
  return corners;
}

VertexSet Blocks::vertices_of(const Mesh::Face& face) const {
  VertexSet vertices = 0;
  for (const int corner : corners_on(face.side)) vertices |= blocks_[face.block].piece->corners[corner];
  return vertices;
}

Blocks::Key Blocks::key_of(std::span<const int> nodes, VertexSet vertices) {
  Key key{-1, -1, -1, -1};
  for (std::size_t k = 0; vertices != 0 && k < key.size(); ++k, vertices &= vertices - 1)
    key[k] = nodes[std::countr_zero(vertices)];
  std::ranges::sort(key);
  return key;
}

Blocks::Key Blocks::key_of(const Mesh::Face& face) const {
  return key_of(file.nodes_of(element(face.block)), vertices_of(face));
}

std::vector<int> Blocks::nodes_on(const Mesh::Face& face) const {
  const VertexSet vertices = vertices_of(face);
  std::vector<int> nodes;
  for (int k = 0; const VertexSet support : splittings_.at(element(face.block).type).supports) {
    if ((support & ~vertices) == 0) nodes.push_back(file.nodes_of(element(face.block))[k]);
    ++k;
  }
  return nodes;
}

Vector Blocks::straight_corner(int block, int corner) const {
  Vector sum{};
  const VertexSet vertices = blocks_[block].piece->corners[corner];
  for (VertexSet left = vertices; left != 0; left &= left - 1)
    sum = sum + file.nodes[file.nodes_of(element(block))[std::countr_zero(left)]];
  return 1.0 / std::popcount(vertices) * sum;
}

}  // namespace coppice
