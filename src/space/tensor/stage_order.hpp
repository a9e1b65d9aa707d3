#pragma once

#include <span>
#include <vector>

#include "space/tensor/tensor_grid.hpp"

namespace coppice::tensor {

/// Tells when an explicit stage with diffusion can complete each batch.
///
/// A first visit computes a batch's own terms and its halves of the diffusive fluxes. The batch is complete
/// once all its neighbours have had that visit. Completing it at once finds its numbers still in the cache,
/// and frees its row of rates for another batch. Only a batch at a ghost or a mortar must wait for a second
/// pass.
template <int Dim>
class StageOrder {
 public:
  explicit StageOrder(const TensorGrid<Dim>& grid) : grid_(grid) {}

  /// Rebuilds the order if the mesh has changed.
  void follow_mesh();

  /// The active batches that can be completed after the first visit of a batch, in the order of
  /// TensorGrid::exchange_for_batches().
  [[nodiscard]] std::span<const int> complete_after(int batch) const { return complete_after_[batch]; }
  [[nodiscard]] bool waits_for_second_pass(int batch) const { return waits_[batch] != 0; }
  /// The row that holds the rates of an active batch from its first visit until it is complete.
  [[nodiscard]] int row(int batch) const { return row_[batch]; }
  [[nodiscard]] int rows() const { return rows_; }

 private:
  void assign_rows(const std::vector<int>& visits);

  const TensorGrid<Dim>& grid_;
  int version_ = -1;  // the Grid::version that the order belongs to
  std::vector<std::vector<int>> complete_after_;
  std::vector<char> waits_;
  std::vector<int> row_;
  int rows_ = 0;
};

}  // namespace coppice::tensor
