#include "space/line/line_space.hpp"

#include <utility>

namespace coppice::line {

LineSpace::LevelParts::LevelParts(const LineSpace& space, const LineLevel& mesh, int degree)
    : grid(mesh, space.medium_, degree),
      dg(space.problem_, grid, space.options_, space.scales_),
      data(space.initial_, grid, dg) {}

LineSpace::LineSpace(const Problem& problem, const LevelShape& base, SpaceOptions options,
                     const TransferOptions& transfer, const PointState& scales)
    : problem_(problem),
      scales_(scales),
      options_(std::move(options)),
      transfer_options_(transfer),
      initial_(problem, scales),
      medium_(problem, base.elements),
      shock_region_(problem),
      forest_(base.elements, problem.periodic()) {
  levels_.emplace_back(*this, forest_.level(0), base.degree);
}

void LineSpace::add_level(const LevelShape& shape) {
  const LineGrid& coarse = levels_.back().grid;
  forest_.add_level(static_cast<int>(shape.elements / coarse.mesh.extent));
  const LineGrid& fine = levels_.emplace_back(*this, forest_.level(forest_.levels() - 1), shape.degree).grid;
  transfers_.emplace_back(coarse, fine, transfer_options_);
  coarse_fine_faces_.emplace_back(coarse, fine);
}

std::optional<int> LineSpace::set_twigs(std::vector<RangeSet>& twigs) {
  const std::optional<int> changed = forest_.set_twigs(twigs);
  for (int l = changed.value_or(forest_.levels()); l < forest_.levels(); ++l) {
    levels_[l].grid.update();
    if (l == changed) continue;
    transfers_[l - 1].update();
    coarse_fine_faces_[l - 1].update();
  }
  return changed;
}

void LineSpace::chain_leaves() {
  forest_.chain_leaves(chain_);
  if (leaves_) {
    leaves_->grid.update();
  } else {
    leaves_ = std::make_unique<LevelParts>(*this, chain_, levels_[0].grid.degree);
  }
}

}  // namespace coppice::line
