#include "geometry/box_mesh.hpp"

namespace coppice {

std::vector<MeshBoundary> box_boundaries(int dimension) {
  std::vector<MeshBoundary> boundaries;
  for (const Side side : sides_of(dimension)) boundaries.push_back({kSideNames[side], outward(side)});
  return boundaries;
}

BoxMesh::BoxMesh(const Box& box, const CellCounts& counts, std::array<bool, kMaxDimension> periodic)
    : counts_(counts), strides_{1, counts[0], counts[0] * counts[1]}, periodic_(periodic) {
  dimension = box.dimension();
  bounds = box;
  trees = strides_[2] * counts[2];
  boundaries = box_boundaries(dimension);
  for (int axis = 0; axis < dimension; ++axis)
    widths[axis] = box.length(axis) / static_cast<double>(counts[axis]);
  width = widths[0];
}

BaseMesh::Link BoxMesh::link(std::int64_t tree, Side side) const {
  const int axis = axis_of(side);
  const std::int64_t step = is_upper(side) ? strides_[axis] : -strides_[axis];
  const std::int64_t last = counts_[axis] - 1;
  if (tree / strides_[axis] % counts_[axis] != (is_upper(side) ? last : 0)) return {tree + step};
  return periodic_[axis] ? Link{tree - last * step} : Link{.boundary = side};
}

BlockCell BoxMesh::cell(std::int64_t tree) const {
  return {0, {tree % counts_[0], tree / strides_[1] % counts_[1], tree / strides_[2]}, counts_};
}

/// Two neighbouring trees give exactly the same coordinates for a point on their common face.
Point BoxMesh::point(std::int64_t tree, const Vector& fractions) const {
  Vector of_box{};
  for (int axis = 0; axis < dimension; ++axis) {
    of_box[axis] =
        (static_cast<double>(tree % counts_[axis]) + fractions[axis]) / static_cast<double>(counts_[axis]);
    tree /= counts_[axis];
  }
  return bounds.at(of_box);
}

}  // namespace coppice
