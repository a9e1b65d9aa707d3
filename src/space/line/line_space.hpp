#pragma once

#include <deque>
#include <memory>

#include "space/line/data/line_data.hpp"
#include "space/line/dg_operator.hpp"
#include "space/line/line_shock_region.hpp"
#include "space/line/transfer/line_transfer.hpp"
#include "space/line/transfer/patch_ends.hpp"
#include "space/space.hpp"

namespace coppice::line {

/// The discretisation in space of a problem on an interval: its forest, and the grid, the operator and the
/// data of each level.
class LineSpace final : public Space {
 public:
  /// The problem must outlive the space. `scales` are the typical magnitudes of the components.
  LineSpace(const Problem& problem, const LevelShape& base, SpaceOptions options,
            const TransferOptions& transfer, const PointState& scales = {});

  [[nodiscard]] const LineForest& forest() const override { return forest_; }
  void add_level(const LevelShape& shape) override;
  std::optional<int> set_twigs(std::vector<RangeSet>& twigs) override;
  void chain_leaves() override;

  [[nodiscard]] const LineGrid& grid(int level) const override {
    return level == kLeaves ? leaves_->grid : levels_[level].grid;
  }
  /// Lets tests give a level another mass matrix.
  [[nodiscard]] LineGrid& grid(int level) { return parts(level).grid; }
  [[nodiscard]] LevelOperator& dg(int level) override { return parts(level).dg; }
  [[nodiscard]] LevelData& data(int level) override { return parts(level).data; }
  [[nodiscard]] ShockRegion& shock_region() override { return shock_region_; }
  [[nodiscard]] SpaceTransfer& transfer(int fine) override { return transfers_[fine - 1]; }
  [[nodiscard]] const CoarseFineFaces& coarse_fine_faces(int fine) const override {
    return coarse_fine_faces_[fine - 1];
  }

 private:
  struct LevelParts {
    LevelParts(const LineSpace& space, const LineLevel& mesh, int degree);

    LineGrid grid;
    DgOperator dg;
    LineData data;
  };

  LevelParts& parts(int level) { return level == kLeaves ? *leaves_ : levels_[level]; }

  const Problem& problem_;
  PointState scales_;
  SpaceOptions options_;
  TransferOptions transfer_options_;
  InitialState initial_;
  Medium medium_;
  LineShockRegion shock_region_;
  LineForest forest_;
  std::deque<LevelParts> levels_;
  LineLevel chain_;
  std::unique_ptr<LevelParts> leaves_;
  std::deque<LineTransfer> transfers_;
  std::deque<PatchEnds> coarse_fine_faces_;
};

}  // namespace coppice::line
