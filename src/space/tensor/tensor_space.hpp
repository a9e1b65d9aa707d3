#pragma once

#include "mesh/tensor/leaf_mesh.hpp"
#include "space/shared/space_of.hpp"
#include "space/tensor/data/tensor_data.hpp"
#include "space/tensor/shocks/shock_raster.hpp"
#include "space/tensor/tensor_operator.hpp"
#include "space/tensor/transfer/patch_faces.hpp"
#include "space/tensor/transfer/tensor_transfer.hpp"

namespace coppice::tensor {

/// The parts of the discretisation of a problem on quadrilaterals or hexahedra, as SpaceOf needs them.
template <int Dim>
struct TensorKind {
  using LevelGrid = TensorGrid<Dim>;
  using Operator = TensorOperator<Dim>;
  using Data = TensorData<Dim>;
  using Transfer = TensorTransfer<Dim>;
  using Faces = PatchFaces<Dim>;

  TensorKind(const Problem& problem, const LevelShape& base, const Ranks& ranks)
      : problem(problem),
        raster(ShockRaster<Dim>::make(problem, ranks)),
        forest(problem.base_mesh(base.elements), ranks) {}

  [[nodiscard]] LevelGrid make_grid(int level, const LevelShape& shape) const {
    return {level == kLeaves ? leaves : forest.level(level), problem, shape};
  }
  static Faces make_faces(const LevelGrid& coarse, const LevelGrid& fine, const Transfer& transfer) {
    return {coarse, fine, transfer.matrices()};
  }
  void chain_leaves() { tensor::chain_leaves(forest, leaves); }

  const Problem& problem;
  std::unique_ptr<ShockRaster<Dim>> raster;
  ShockRegion& shock_region = *raster;
  TensorForest forest;
  TensorLevel leaves;
};

template <int Dim>
using TensorSpace = SpaceOf<TensorKind<Dim>>;

}  // namespace coppice::tensor
