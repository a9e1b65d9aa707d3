#pragma once

#include <vector>

#include "fields/lane_map.hpp"
#include "space/line/line_grid.hpp"
#include "space/shared/transfer_matrices.hpp"
#include "space/space_transfer.hpp"

namespace coppice::line {

/// The transfers between a level of a line and its parent level. All products are formed on the lanes of the
/// children. A right child is the mirror image of a left child, so one matrix serves both.
///
/// The matrices preserve unweighted totals. Where the mass has a capacity or an area, a constant on each
/// element makes up the difference, which is as small as the error of the transfer.
class LineTransfer final : public SpaceTransfer {
 public:
  LineTransfer(const LineGrid& coarse, const LineGrid& fine, const TransferOptions& options);

  /// Follows a change of either mesh.
  void update();

  void interpolate(const Field& coarse, int batch, Pack* fine) override;
  [[nodiscard]] std::span<const int> frozen_slots() const override { return frozen_; }
  void interpolate_frozen(const Field& coarse, Field& frozen) override;
  void project(int batch, const Pack* fine, const std::vector<Mask>& twigs, Field& coarse) override;
  void restrict(int batch, const Pack* fine, const std::vector<Mask>& twigs, Field& coarse) override;

 private:
  void multiply(const KernelMatrix& transposed, const Mask& right_child, const Pack* from, Pack* to) const;
  /// Shifts children so that they have the totals of the parents in `on_children_`. `weights` is the
  /// children's batch of `shift_`.
  void keep_weighted_totals(const Pack* weights, Pack* fine) const;

  void weigh_parents();
  void restrict_weighted(int batch, const Pack* fine);
  /// Shifts `on_children_`, so that in the parents' mass it has the totals `wanted(component)`.
  template <class Wanted>
  void keep_totals(int batch, Wanted wanted);

  const LineGrid& coarse_;
  const LineGrid& fine_;
  TransferMatrices matrices_;
  std::vector<Mask> right_child_;
  LaneMap parents_;
  LaneMap children_;
  std::vector<int> frozen_;        // slots
  std::vector<Pack> on_children_;  // a parent's entries, in its children's lanes
  // These are set only if the mass is weighted. The first three hold a parent's entries in its children's
  // lanes.
  Field parent_mass_;
  Field parent_norm_;
  Field shift_;       // the weights of a parent's values in the constant that its children lack
  Field of_parents_;  // scratch
};

}  // namespace coppice::line
