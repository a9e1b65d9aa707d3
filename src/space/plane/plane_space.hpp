#pragma once

#include <deque>

#include "mesh/plane/plane_forest.hpp"
#include "space/plane/data/plane_data.hpp"
#include "space/plane/plane_shock_region.hpp"
#include "space/plane/transfer/patch_outlines.hpp"
#include "space/plane/transfer/plane_transfer.hpp"
#include "space/space.hpp"

namespace coppice::plane {

/// The leaves of a rectangle form no conforming mesh, so it has its levels alone.
class PlaneSpace final : public Space {
 public:
  /// The problem must outlive the space. `scales` are those of Domain.
  PlaneSpace(const Problem& problem, const LevelShape& base, SpaceOptions options,
             const TransferOptions& transfer, const PointState& scales = {});

  [[nodiscard]] const PlaneForest& forest() const override { return forest_; }
  void add_level(const LevelShape& shape) override;
  std::optional<int> set_twigs(std::vector<RangeSet>& twigs) override;
  void chain_leaves() override { throw std::logic_error("only a line chains its leaves"); }

  [[nodiscard]] const PlaneGrid& grid(int level) const override { return levels_[level].grid; }
  [[nodiscard]] LevelOperator& dg(int level) override { return levels_[level].dg; }
  [[nodiscard]] LevelData& data(int level) override { return levels_[level].data; }
  [[nodiscard]] ShockRegion& shock_region() override { return shock_region_; }
  [[nodiscard]] SpaceTransfer& transfer(int fine) override { return transfers_[fine - 1]; }
  [[nodiscard]] const CoarseFineFaces& coarse_fine_faces(int fine) const override {
    return coarse_fine_faces_[fine - 1];
  }

 private:
  struct OfLevel {
    OfLevel(const PlaneSpace& space, const PlaneLevel& mesh, int degree);
    PlaneGrid grid;
    PlaneOperator dg;
    PlaneData data;
  };

  const Problem& problem_;
  PointState scales_;
  SpaceOptions options_;
  TransferOptions transfer_options_;
  InitialState initial_;
  PlaneShockRegion shock_region_;
  PlaneForest forest_;
  std::deque<OfLevel> levels_;
  std::deque<PlaneTransfer> transfers_;
  std::deque<PatchOutlines> coarse_fine_faces_;
};

}  // namespace coppice::plane
