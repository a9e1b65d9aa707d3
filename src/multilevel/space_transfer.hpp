#pragma once

#include <vector>

#include "multilevel/lane_map.hpp"
#include "multilevel/options.hpp"
#include "space/grid.hpp"

namespace coppice {

/// Transfers single fields between a level and its parent level.
///
/// All products run on the lanes of the children. A right child is a left child in the mirror, so one matrix
/// serves both.
class SpaceTransfer {
 public:
  SpaceTransfer(const Grid& coarse, const Grid& fine, const TransferOptions& options);

  /// Follows a change of either mesh.
  void update();

  /// Gives every fine element, frozen or active, its parent's polynomial.
  void interpolate(const Field& coarse, Field& fine);
  /// Gives the twigs their children's solution, with the children's mean. Other elements keep their values.
  void project(const Field& fine, Field& coarse) { to_twigs(projection_, fine, coarse); }
  /// Gives the twigs their children's residual, which is weighted by the mass matrix. Sums are kept.
  void restrict(const Field& fine, Field& coarse) { to_twigs(restriction_, fine, coarse); }

 private:
  void to_twigs(const Matrix& matrix, const Field& fine, Field& coarse);
  void multiply(const Matrix& transposed, const Field& from, Field& to) const;

  const Grid& coarse_;
  const Grid& fine_;
  // For a left or only child, transposed.
  Matrix interpolation_;
  Matrix projection_;
  Matrix restriction_;

  std::vector<Mask> right_child_;
  LaneMap parents_;
  LaneMap first_children_;
  LaneMap second_children_;
  Field on_children_;  // a parent's entries, in its children's lanes
};

}  // namespace coppice
