#include "space/grid.hpp"

#include <algorithm>
#include <cmath>

#include "fields/kernel.hpp"

namespace coppice {

Grid::Grid(const MeshLevel& mesh, int dimension, int degree, int components)
    : mesh(mesh),
      element(reference_element(degree)),
      degree(degree),
      n(degree + 1),
      face_points(int_power(n, dimension - 1)),
      front_factor(std::pow(static_cast<double>(mesh.extent), (dimension - 1.0) / (2 * dimension))),
      dimension_(dimension) {
  this->components = components;
  points = n * face_points;
  for (const Side side : sides_of(dimension)) {
    for (int node = 0; node < points; ++node) {
      if (index_along(axis_of(side), node) == (is_upper(side) ? degree : 0)) face_nodes_.push_back(node);
    }
  }
  face_weights.assign(face_points, 1);
  for (int k = 0; k < face_points; ++k) {
    for (int axis = 0; axis + 1 < dimension; ++axis)
      face_weights[k] *= element.rule.weights[index_along(axis, k)];
  }
}

int Grid::turned_node(const Orientation& turn, int node) const {
  int turned = 0;
  for (int axis = 0; axis < dimension_; ++axis) {
    const int index = index_along(axis, node);
    turned += (turn.reversed[axis] ? degree - index : index) * stride(turn.axes[axis]);
  }
  return turned;
}

int Grid::facing_point(Side side, const Orientation& turn, int face_point) const {
  const int node = facing_node(side, turn, face_point);
  const int dropped = stride(turn.axes[axis_of(side)]);
  return node % dropped + node / (dropped * n) * dropped;
}

Point Grid::node_point(int slot, int node) const {
  Vector fractions{};
  for (int axis = 0; axis < dimension_; ++axis)
    fractions[axis] = (element.rule.nodes[index_along(axis, node)] + 1) / 2;
  return point(slot, fractions);
}

Vector Grid::gradient_of(int axis, int slot, int /*node*/) const {
  return 2 / depth({slot, upper_side(axis)}) * outward_normal(upper_side(axis));
}

void Grid::add_face_points(const Face& face, const std::vector<double>& xi, double resolution,
                           PointList& points, std::vector<Vector>& normals) const {
  const Box side = Box{point(face.slot, {}), point(face.slot, {1, 1, 1})}.side(face.side);
  const int count = static_cast<int>(xi.size());
  for (int k = 0; k < int_power(count, dimension_ - 1); ++k) {
    Point at = side.low;
    for (int axis = 0, rest = k; axis < dimension_; ++axis) {
      if (axis == axis_of(face.side)) continue;
      const double inset = std::min(resolution / depth({face.slot, lower_side(axis)}), 0.5);
      at[axis] += std::clamp((xi[std::exchange(rest, rest / count) % count] + 1) / 2, inset, 1 - inset) *
                  side.length(axis);
    }
    points.add(at);
    normals.push_back(outward_normal(face.side));
  }
}

Pack Grid::element_size(int batch) const {
  const Pack size = norm[batch].total(0);
  return dimension_ == 1 ? size : dimension_ == 2 ? sqrt(size) : xsimd::cbrt(size);
}

Point Grid::any_centre() const {
  return ranks().point_of_max(size(), size() > 0 ? centre(size() / 2) : Point{});
}

ElementSnapshot Grid::snapshot(const Field& u, int slot) const {
  ElementSnapshot result = place(slot);
  result.level = mesh.number, result.degree = degree;
  result.state = mesh.elements[slot].state, result.position = mesh.elements[slot].position;
  result.values.resize(entries());
  for (int k = 0; k < entries(); ++k) result.values[k] = u.at(slot, k);
  return result;
}

void Grid::update_batches() {
  ++version;
  batches = active_batches = (size() + kLanes - 1) / kLanes;
  active_count = mesh.active_count();
  for (auto* masks : {&exists, &active, &twig, &leaf}) masks->resize(batches);
  for (int b = 0; b < batches; ++b) {
    Pack states(-1);
    for (int l = 0; l < std::min(kLanes, size() - b * kLanes); ++l)
      lane(states, l) = static_cast<int>(mesh.elements[b * kLanes + l].state);
    exists[b] = states >= Pack(0);
    twig[b] = states == Pack(static_cast<int>(ElementState::twig));
    leaf[b] = states == Pack(static_cast<int>(ElementState::leaf));
    active[b] = twig[b] | leaf[b];
  }
}

}  // namespace coppice
