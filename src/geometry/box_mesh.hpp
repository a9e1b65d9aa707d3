#pragma once

#include "geometry/base_mesh.hpp"

namespace coppice {

/// The boundaries of a box, in the order of their sides.
[[nodiscard]] std::vector<MeshBoundary> box_boundaries(int dimension);

/// A box that is divided into equal, aligned trees. They are numbered with x running fastest, and checkpoints
/// rely on that order.
class BoxMesh final : public BaseMesh {
 public:
  BoxMesh(const Box& box, const CellCounts& counts, std::array<bool, kMaxDimension> periodic);

  [[nodiscard]] Link link(std::int64_t tree, Side side) const override;
  [[nodiscard]] BlockCell cell(std::int64_t tree) const override;
  [[nodiscard]] Point point(std::int64_t tree, const Vector& fractions) const override;

 private:
  CellCounts counts_;
  CellCounts strides_;  // the difference between the numbers of two neighbours along each axis
  std::array<bool, kMaxDimension> periodic_;
};

}  // namespace coppice
