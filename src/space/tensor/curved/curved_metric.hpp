#pragma once

#include <vector>

#include "fields/field.hpp"
#include "mesh/tensor/tensor_level.hpp"
#include "space/grid.hpp"
#include "space/tensor/curved/cell_mapper.hpp"
#include "space/tensor/links.hpp"

namespace coppice::tensor {

/// The arrays of the coordinates of `count` vectors, which lie one after another.
template <int Dim>
[[nodiscard]] PointVectors vectors_at(const Pack* first, int count) {
  return {first, first + count, Dim == 3 ? first + 2 * count : nullptr};
}

/// The square of the length of one of such vectors.
template <int Dim>
[[gnu::always_inline]] inline Pack square_of(const PointVectors& vectors, int k) {
  Pack sum = vectors[0][k] * vectors[0][k];
  for (int d = 1; d < Dim; ++d) sum += vectors[d][k] * vectors[d][k];
  return sum;
}

/// The metric terms at each node of a level of curved elements, as CellMapper defines them.
template <int Dim>
class CurvedMetric {
 public:
  CurvedMetric(const Grid& grid, const TensorLevel& level, double resolution)
      : mapper(*level.base->mappings, grid.element, resolution), grid_(grid), level_(level) {}

  /// Follows a change of the mesh.
  void update();

  /// J∇ξ_a at the nodes. A flux times this vector is the flux along the reference axis a.
  [[nodiscard]] PointVectors vectors(int batch, int axis) const {
    return vectors_at<Dim>(terms_[batch] + (1 + axis * Dim) * grid_.points, grid_.points);
  }
  /// All vectors of the next batch, to be fetched into the cache.
  [[nodiscard]] const Pack* terms_after(int batch) const {
    return vectors(std::min(batch + 1, grid_.batches - 1), 0)[0];
  }
  /// 1 / J at the nodes
  [[nodiscard]] const Pack* inverse_jacobian(int batch) const { return terms_[batch]; }
  [[nodiscard]] Metric<Dim> summary(int batch) const;

  // The results of the next four are valid until their next call.
  /// J∇ξ_a at the face points of a side across the axis a, as the Riemann problems have it. Its length is the
  /// area of the face there. It is computed anew.
  [[nodiscard]] PointVectors on_side(int batch, Side side) const;
  /// The unit normals ∇ξ_a / |∇ξ_a| at the nodes.
  [[nodiscard]] PointVectors normals(int batch, int axis) const;
  /// |∇ξ_a| at the nodes
  [[nodiscard]] const Pack* scales(int batch, int axis) const;
  /// The coordinates and the regions of the nodes. Few runs need them, so they are computed at their first
  /// use.
  [[nodiscard]] PointPacks nodes(int batch, double time) const;

  /// The cells of the elements in some slots. A slot beyond the last element stands for that element.
  [[nodiscard]] Cells cells_of(const Slots& slots) const;
  [[nodiscard]] Cells cells_of(int batch) const;
  /// The region of the elements of a batch, for `count` points. Valid until the next call.
  [[nodiscard]] const Pack* regions(int batch, int count) const;

  mutable CellMapper<Dim> mapper;

 private:
  /// Copies the terms of those elements of a batch that the level had before. Returns whether it had all.
  bool recall(int batch, const Field& before);

  const Grid& grid_;
  const TensorLevel& level_;
  Field terms_;  // 1 / J, and then the vectors
  /// The level and the position of each element that `terms_` has, and its slot, in ascending order.
  std::vector<std::tuple<int, Position, int>> known_;
  mutable Field coordinates_;  // of the nodes, and then the region
  mutable bool has_coordinates_ = false;
  // Scratch.
  mutable std::vector<Pack> on_side_, normals_, scales_, regions_;
};

}  // namespace coppice::tensor
