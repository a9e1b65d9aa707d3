#include "space/plane/plane_space.hpp"

namespace coppice::plane {

PlaneSpace::OfLevel::OfLevel(const PlaneSpace& space, const PlaneLevel& mesh, int degree)
    : grid(mesh, space.problem_, degree),
      dg(space.problem_, grid, space.options_, space.scales_),
      data(space.initial_, grid, dg) {}

PlaneSpace::PlaneSpace(const Problem& problem, const LevelShape& base, SpaceOptions options,
                       const TransferOptions& transfer, const PointState& scales)
    : problem_(problem),
      scales_(scales),
      options_(std::move(options)),
      transfer_options_(transfer),
      initial_(problem, scales),
      shock_region_(problem, options_.ranks),
      forest_(base.elements, problem.domain.cells(base.elements)[1],
              {problem.periodic(0), problem.periodic(1)}, options_.ranks) {
  levels_.emplace_back(*this, forest_.level(0), base.degree);
}

void PlaneSpace::add_level(const LevelShape& shape) {
  const PlaneGrid& coarse = levels_.back().grid;
  forest_.add_level(static_cast<int>(shape.elements / coarse.mesh.columns));
  const PlaneGrid& fine = levels_.emplace_back(*this, forest_.level(forest_.levels() - 1), shape.degree).grid;
  coarse_fine_faces_.emplace_back(coarse, fine,
                                  transfers_.emplace_back(coarse, fine, transfer_options_).matrices());
}

std::optional<int> PlaneSpace::set_twigs(std::vector<RangeSet>& twigs) {
  const std::optional<int> changed = forest_.set_twigs(twigs);
  for (int l = changed.value_or(forest_.levels()); l < forest_.levels(); ++l) {
    levels_[l].grid.update();
    if (l != changed) coarse_fine_faces_[l - 1].update();
  }
  return changed;
}

}  // namespace coppice::plane
