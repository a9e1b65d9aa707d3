#pragma once

#include <vector>

#include "fields/lane_map.hpp"
#include "multilevel/options.hpp"
#include "space/line/grid.hpp"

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

  /// Gives the elements of a fine batch, frozen or active, their parents' polynomials.
  void interpolate(const Field& coarse, int batch, Pack* fine);
  /// Gives the twigs their children's solution, with the children's mean. Other elements keep their values.
  /// The fine batches must come in order.
  void project(int batch, const Pack* fine, Field& coarse) { to_twigs(projection_, batch, fine, coarse); }
  /// The same for a residual, which is weighted by the mass matrix. Sums are kept.
  void restrict(int batch, const Pack* fine, Field& coarse) { to_twigs(restriction_, batch, fine, coarse); }

  /// Whether a coarse batch has parents of fine elements.
  [[nodiscard]] bool has_children(int coarse_batch) const { return parents_.is_source(coarse_batch); }

  // For all batches.
  void interpolate(const Field& coarse, Field& fine);
  void project(const Field& fine, Field& coarse);

 private:
  void to_twigs(const Matrix& matrix, int batch, const Pack* fine, Field& coarse);
  void multiply(const Matrix& transposed, int batch, const Pack* from, Pack* to) const;

  const Grid& coarse_;
  const Grid& fine_;
  // For a left or only child, transposed.
  Matrix interpolation_;
  Matrix projection_;
  Matrix restriction_;

  std::vector<Mask> right_child_;
  LaneMap parents_;
  LaneMap children_;
  std::vector<Pack> on_children_;  // a parent's entries, in its children's lanes
};

}  // namespace coppice
