#include "geometry/mesh.hpp"

#include <bit>

namespace coppice {

bool Mesh::touches_reentrant_corner(const BlockCell& cell) const {
  const auto is_reentrant = [&](int corner) { return (reentrant[cell.block] >> corner & 1) != 0; };
  for (int corner = 0; corner < 1 << dimension(); ++corner) {
    int apart = 0;  // the axes along which the cell is away from the corner
    for (int axis = 0; axis < dimension(); ++axis)
      apart |= cell.index[axis] == (corner >> axis & 1) * (cell.counts[axis] - 1) ? 0 : 1 << axis;
    if (is_reentrant(corner) && is_reentrant(corner ^ apart) &&
        std::popcount(static_cast<unsigned>(apart)) <= dimension() - 2)
      return true;
  }
  return false;
}

DividedMesh::DividedMesh(std::shared_ptr<const Mesh> mesh, std::int64_t divisions)
    : mesh_(std::move(mesh)), divisions_(divisions) {
  dimension = mesh_->dimension();
  trees = mesh_->size() * divisions * divisions * (dimension == 3 ? divisions : 1);
  this->mesh = mesh_.get();
  mappings = mesh_->mappings.get();
  bounds = mappings->bounds();
  orientations = mesh_->orientations;
  for (const Mesh::Boundary& boundary : mesh_->boundaries) boundaries.push_back({boundary.name});
  width = mesh_->width / static_cast<double>(divisions);
}

BlockCell DividedMesh::cell(std::int64_t tree) const {
  BlockCell result;
  for (int axis = 0; axis < dimension; ++axis, tree /= divisions_)
    result.index[axis] = tree % divisions_, result.counts[axis] = divisions_;
  result.block = static_cast<int>(tree);
  return result;
}

/// Beyond the side of a block, the index wraps around as if the next block were aligned, and is then turned.
BaseMesh::Link DividedMesh::link(std::int64_t tree, Side side) const {
  BlockCell own = cell(tree);
  std::int64_t& along = own.index[axis_of(side)];
  along += is_upper(side) ? 1 : -1;
  Link result = 0 <= along && along < divisions_ ? Link{own.block} : mesh_->link(own.block, side);
  if (result.tree < 0) return result;
  along = (along + divisions_) % divisions_;
  const Orientation& turn = orientations[result.orientation];
  CellCounts turned{};
  for (int axis = 0; axis < dimension; ++axis)
    turned[turn.axes[axis]] = turn.reversed[axis] ? divisions_ - 1 - own.index[axis] : own.index[axis];
  for (int axis = dimension - 1; axis >= 0; --axis) result.tree = result.tree * divisions_ + turned[axis];
  return result;
}

Point DividedMesh::point(std::int64_t tree, const Vector& fractions) const {
  const BlockCell own = cell(tree);
  return mappings->point({own.block, own.part(dimension).at(fractions)});
}

}  // namespace coppice
