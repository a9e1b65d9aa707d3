#pragma once

#include <vector>

#include "fields/lane_map.hpp"
#include "space/line/line_grid.hpp"
#include "space/line/transfer/transfer_matrices.hpp"
#include "space/space_transfer.hpp"

namespace coppice::line {

/// All products are formed on the lanes of the children. A right child is a left child in the mirror, so one
/// matrix serves both.
class LineTransfer final : public SpaceTransfer {
 public:
  LineTransfer(const LineGrid& coarse, const LineGrid& fine, const TransferOptions& options);

  /// Follows a change of either mesh.
  void update();

  void interpolate(const Field& coarse, int batch, Pack* fine) override;
  void project(int batch, const Pack* fine, const std::vector<Mask>& twigs, Field& coarse) override;
  void restrict(int batch, const Pack* fine, const std::vector<Mask>& twigs, Field& coarse) override;

 private:
  void multiply(const KernelMatrix& transposed, int batch, const Pack* from, Pack* to) const;

  const LineGrid& coarse_;
  const LineGrid& fine_;
  TransferMatrices matrices_;
  std::vector<Mask> right_child_;
  LaneMap parents_;
  LaneMap children_;
  std::vector<Pack> on_children_;  // a parent's entries, in its children's lanes
};

}  // namespace coppice::line
