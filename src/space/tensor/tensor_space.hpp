#pragma once

#include <deque>

#include "mesh/tensor/tensor_forest.hpp"
#include "space/space.hpp"
#include "space/tensor/data/tensor_data.hpp"
#include "space/tensor/shock_raster.hpp"
#include "space/tensor/tensor_operator.hpp"
#include "space/tensor/transfer/patch_faces.hpp"
#include "space/tensor/transfer/tensor_transfer.hpp"

namespace coppice::tensor {

/// The levels of a forest of quadrilaterals or hexahedra. Its leaves form no conforming mesh, and are not
/// offered as one.
template <int Dim>
class TensorSpace final : public Space {
 public:
  /// The problem must outlive the space. `scales` come from Domain::scales().
  TensorSpace(const Problem& problem, const LevelShape& base, SpaceOptions options,
              const TransferOptions& transfer, const PointState& scales = {});

  [[nodiscard]] const TensorForest& forest() const override { return forest_; }
  void add_level(const LevelShape& shape) override;
  std::optional<int> set_twigs(std::vector<RangeSet>& twigs) override;
  void chain_leaves() override { throw std::logic_error("only a line chains its leaves"); }

  [[nodiscard]] const TensorGrid<Dim>& grid(int level) const override { return levels_[level].grid; }
  [[nodiscard]] LevelOperator& dg(int level) override { return levels_[level].dg; }
  [[nodiscard]] LevelData& data(int level) override { return levels_[level].data; }
  [[nodiscard]] ShockRegion& shock_region() override { return shock_region_; }
  [[nodiscard]] SpaceTransfer& transfer(int fine) override { return transfers_[fine - 1]; }
  [[nodiscard]] const CoarseFineFaces& coarse_fine_faces(int fine) const override {
    return coarse_fine_faces_[fine - 1];
  }

 private:
  struct OfLevel {
    OfLevel(const TensorSpace& space, const TensorLevel& mesh, const LevelShape& shape)
        : grid(mesh, space.problem_, shape),
          dg(space.problem_, grid, space.options_, space.scales_),
          data(space.initial_, grid, dg) {}

    TensorGrid<Dim> grid;
    TensorOperator<Dim> dg;
    TensorData<Dim> data;
  };

  const Problem& problem_;
  PointState scales_;
  SpaceOptions options_;
  TransferOptions transfer_options_;
  InitialState initial_;
  ShockRaster<Dim> shock_region_;
  TensorForest forest_;
  std::deque<OfLevel> levels_;
  std::deque<TensorTransfer<Dim>> transfers_;
  std::deque<PatchFaces<Dim>> coarse_fine_faces_;
};

}  // namespace coppice::tensor
