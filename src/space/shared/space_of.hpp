#pragma once

#include <deque>
#include <memory>
#include <utility>

#include "space/space.hpp"

namespace coppice {

/// Keeps the grid, the operator and the data of each level, and the transfers between the levels, in step
/// with a forest.
///
/// `Kind` is a line or a tensor space. It names the classes of those parts, owns the forest and the shock
/// region, and makes the grids.
template <class Kind>
class SpaceOf final : public Space {
 public:
  using LevelGrid = typename Kind::LevelGrid;

  /// The problem must outlive the space. `scales` come from Domain::scales().
  SpaceOf(const Problem& problem, const LevelShape& base, SpaceOptions options,
          const TransferOptions& transfer, const PointState& scales = {})
      : initial_(problem, scales),
        scales_(scales),
        options_(std::move(options)),
        transfer_options_(transfer),
        kind_(problem, base, options_.ranks) {
    levels_.emplace_back(*this, 0, base);
  }

  [[nodiscard]] const decltype(Kind::forest)& forest() const override { return kind_.forest; }

  void add_level(const LevelShape& shape) override {
    const auto& coarse = levels_.back().grid;
    kind_.forest.add_level(static_cast<int>(shape.elements / coarse.divisions));
    links_.emplace_back(coarse, levels_.emplace_back(*this, kind_.forest.levels() - 1, shape).grid,
                        transfer_options_);
  }

  std::optional<int> set_twigs(std::vector<RangeSet>& twigs) override {
    const std::optional<int> changed = kind_.forest.set_twigs(twigs);
    for (int l = changed.value_or(kind_.forest.levels()); l < kind_.forest.levels(); ++l) {
      levels_[l].grid.update();
      if (l == changed) continue;
      links_[l - 1].transfer.update();
      links_[l - 1].faces.update();
    }
    return changed;
  }

  void chain_leaves() override {
    kind_.chain_leaves();
    if (leaves_) return leaves_->grid.update();
    leaves_ = std::make_unique<LevelParts>(*this, kLeaves, LevelShape{.degree = levels_[0].grid.degree});
  }

  [[nodiscard]] const LevelGrid& grid(int level) const override {
    return level == kLeaves ? leaves_->grid : levels_[level].grid;
  }
  /// Lets tests give a level another mass matrix.
  [[nodiscard]] LevelGrid& grid(int level) { return parts(level).grid; }
  [[nodiscard]] LevelOperator& dg(int level) override { return parts(level).dg; }
  [[nodiscard]] LevelData& data(int level) override { return parts(level).data; }
  [[nodiscard]] ShockRegion& shock_region() override { return kind_.shock_region; }
  [[nodiscard]] SpaceTransfer& transfer(int fine) override { return links_[fine - 1].transfer; }
  [[nodiscard]] const CoarseFineFaces& coarse_fine_faces(int fine) const override {
    return links_[fine - 1].faces;
  }

 private:
  struct LevelParts {
    LevelParts(const SpaceOf& space, int level, const LevelShape& shape)
        : grid(space.kind_.make_grid(level, shape)),
          dg(space.initial_.problem, grid, space.options_, space.scales_),
          data(space.initial_, grid, dg) {}

    LevelGrid grid;
    typename Kind::Operator dg;
    typename Kind::Data data;
  };

  /// What connects a level to its parent.
  struct LinkParts {
    LinkParts(const LevelGrid& coarse, const LevelGrid& fine, const TransferOptions& options)
        : transfer(coarse, fine, options), faces(Kind::make_faces(coarse, fine, transfer)) {}

    typename Kind::Transfer transfer;
    typename Kind::Faces faces;
  };

  LevelParts& parts(int level) { return level == kLeaves ? *leaves_ : levels_[level]; }

  InitialState initial_;
  PointState scales_;
  SpaceOptions options_;
  TransferOptions transfer_options_;
  Kind kind_;
  std::deque<LevelParts> levels_;
  std::unique_ptr<LevelParts> leaves_;
  std::deque<LinkParts> links_;
};

}  // namespace coppice
