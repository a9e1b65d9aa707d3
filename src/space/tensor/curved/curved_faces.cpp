#include "space/tensor/curved/curved_faces.hpp"

#include <numbers>

#include "geometry/mesh.hpp"

namespace coppice::tensor {
namespace {

/// A direction that no face of a real mesh contains. It tells the two sides of a face apart, whichever is
/// asked.
constexpr Vector kOblique{1, std::numbers::egamma, std::numbers::inv_pi};

}  // namespace

template <int Dim>
void CurvedFaces<Dim>::resize(int batches) {
  terms_.resize(batches, (with_points_ ? kArrays : kPoints) * grid_.face_points);
}

template <int Dim>
void CurvedFaces<Dim>::set(int batch, const Cells& cells, Side side) {
  const int count = grid_.face_points;
  Pack* normals = terms_[batch];
  grid_.curved->mapper.select(cells);
  grid_.curved->mapper.map_side(side, normals);
  for (int k = 0; k < count; ++k) {
    const Pack area = terms_(batch, kAreas * count + k) =
        sqrt(square_of<Dim>(vectors_at<Dim>(normals, count), k));
    for (int d = 0; d < Dim; ++d) normals[d * count + k] /= area;
  }
  if (with_points_) set_points(batch, cells, side);
}

/// Two ranks solve the face between them, and must get the same flux even if a formula jumps there. So the
/// points lie a rounding error to one side of the face, and on one of the two copies of a periodic face.
template <int Dim>
void CurvedFaces<Dim>::set_points(int batch, const Cells& cells, Side side) {
  const int count = grid_.face_points;
  const BaseMesh& base = *grid_.level.base;
  const PointVectors normals = vectors_at<Dim>(terms_[batch], count);
  Pack* points = terms_[batch] + kPoints * count;
  grid_.curved->mapper.map_points(grid_.element.rule.nodes, side, points);
  for (int l = 0; l < kLanes; ++l) {
    const BlockCell& cell = cells[l];
    const bool ends_block =
        cell.index[axis_of(side)] == (is_upper(side) ? cell.counts[axis_of(side)] - 1 : 0);
    const BaseMesh::Link link = ends_block ? base.mesh->link(cell.block, side) : BaseMesh::Link{cell.block};
    const int own = base.mappings->region(cell.block);
    const int other = link.tree < 0 ? own : base.mappings->region(static_cast<int>(link.tree));
    const Vector shift =
        dot(base.mesh->shifts[link.shift], kOblique) < 0 ? base.mesh->shifts[link.shift] : Vector{};
    for (int k = 0; k < count; ++k) {
      Vector normal{};
      for (int d = 0; d < Dim; ++d) normal[d] = lane(normals[d][k], l);
      const double step =
          std::copysign(grid_.resolution, link.tree < 0 ? -outward(side) : dot(normal, kOblique));
      for (int d = 0; d < Dim; ++d) lane(points[d * count + k], l) += shift[d] + step * normal[d];
      lane(terms_(batch, kLeftRegion * count + k), l) = is_upper(side) ? own : other;
      lane(terms_(batch, kRightRegion * count + k), l) = is_upper(side) ? other : own;
    }
  }
}

template <int Dim>
void CurvedFaces<Dim>::solve(int batch, const Equation& equation, double time, const Pack* left,
                             const Pack* right, Pack* flux) const {
  const int count = grid_.face_points;
  const Pack *terms = terms_[batch], *next = terms_[std::min(batch + 1, terms_.batches() - 1)];
  for (int k = 0; k < kPoints * count; k += kPacksInCacheLine) __builtin_prefetch(next + k, 0, 2);
  FacePoints at{{.t = time}, {.t = time}};
  if (with_points_) {
    const auto [x, y, z] = vectors_at<Dim>(terms + kPoints * count, count);
    at = {{x, time, y, z, terms + kLeftRegion * count}, {x, time, y, z, terms + kRightRegion * count}};
  }
  face_flux_along({.normals = vectors_at<Dim>(terms, count)}, equation, count, left, right, at, flux);
  const Pack* areas = terms + kAreas * count;
  for (int c = 0, size = grid_.components; c < size; ++c) {
    for (int k = 0; k < count; ++k) *flux++ *= areas[k];
  }
}

template class CurvedFaces<2>;
template class CurvedFaces<3>;

}  // namespace coppice::tensor
