#include "space/tensor/tensor_space.hpp"

namespace coppice::tensor {

template <int Dim>
TensorSpace<Dim>::TensorSpace(const Problem& problem, const LevelShape& base, SpaceOptions options,
                              const TransferOptions& transfer, const PointState& scales)
    : problem_(problem),
      scales_(scales),
      options_(std::move(options)),
      transfer_options_(transfer),
      initial_(problem, scales),
      shock_region_(problem, options_.ranks),
      forest_(problem.base_mesh(base.elements), options_.ranks) {
  levels_.emplace_back(*this, forest_.level(0), base);
}

template <int Dim>
void TensorSpace<Dim>::add_level(const LevelShape& shape) {
  const TensorGrid<Dim>& coarse = levels_.back().grid;
  forest_.add_level(static_cast<int>(shape.elements / coarse.divisions));
  const TensorGrid<Dim>& fine = levels_.emplace_back(*this, forest_.level(forest_.levels() - 1), shape).grid;
  coarse_fine_faces_.emplace_back(coarse, fine,
                                  transfers_.emplace_back(coarse, fine, transfer_options_).matrices());
}

template <int Dim>
std::optional<int> TensorSpace<Dim>::set_twigs(std::vector<RangeSet>& twigs) {
  const std::optional<int> changed = forest_.set_twigs(twigs);
  for (int l = changed.value_or(forest_.levels()); l < forest_.levels(); ++l) {
    levels_[l].grid.update();
    if (l != changed) coarse_fine_faces_[l - 1].update();
  }
  return changed;
}

template class TensorSpace<2>;

}  // namespace coppice::tensor
