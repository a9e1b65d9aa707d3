#include "space/tensor/stage_order.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

namespace coppice::tensor {

template <int Dim>
void StageOrder<Dim>::follow_mesh() {
  if (std::exchange(version_, grid_.version) == grid_.version) return;
  std::vector<int> visits(grid_.batches), turn_of(grid_.batches);
  std::iota(visits.begin(), visits.end(), 0);
  std::ranges::stable_partition(visits, [&](int b) { return !grid_.reads_ghosts(b); });
  for (int turn = 0; turn < grid_.batches; ++turn) turn_of[visits[turn]] = turn;

  complete_after_.assign(grid_.batches, {});
  waits_.assign(grid_.active_batches, 0);
  for (int b = 0; b < grid_.active_batches; ++b) {
    int last = turn_of[b];
    for (const Side side : grid_.kSides) {
      for (const int slot : grid_.beyond(b, side).slots) {
        if (slot < 0) waits_[b] = 1;
        if (slot >= 0) last = std::max(last, turn_of[slot / kLanes]);
      }
    }
    if (waits_[b] == 0) complete_after_[visits[last]].push_back(b);
  }
  assign_rows(visits);
}

template <int Dim>
void StageOrder<Dim>::assign_rows(const std::vector<int>& visits) {
  row_.resize(grid_.active_batches);
  rows_ = 0;
  std::vector<int> free_rows;
  for (const int b : visits) {
    if (b < grid_.active_batches) {
      if (free_rows.empty()) free_rows.push_back(rows_++);
      row_[b] = free_rows.back();
      free_rows.pop_back();
    }
    for (const int complete : complete_after_[b]) free_rows.push_back(row_[complete]);
  }
}

template class StageOrder<2>;
template class StageOrder<3>;

}  // namespace coppice::tensor
