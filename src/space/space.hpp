#pragma once

#include <optional>
#include <vector>

#include "space/coarse_fine_faces.hpp"
#include "space/level_data.hpp"
#include "space/level_operator.hpp"
#include "space/shock_region.hpp"
#include "space/space_transfer.hpp"

namespace coppice {

/// A forest with the discretisation in space of each of its levels. All that knows the dimension lies behind
/// this interface and Domain. What it hands out stays where it is, and follows the mesh.
class Space {
 public:
  virtual ~Space() = default;

  [[nodiscard]] virtual const Forest& forest() const = 0;
  /// Adds a level, without elements, on top.
  virtual void add_level(const LevelShape& shape) = 0;
  /// Refines and coarsens so that the twigs of each level are `twigs[level]`, after adding to these sets what
  /// proper nesting needs. Returns the first level whose twigs have changed. Its elements keep their slots,
  /// and those of finer levels may go to other ranks.
  virtual std::optional<int> set_twigs(std::vector<RangeSet>& twigs) = 0;

  /// Brings the mesh of the number kLeaves up to date. All levels must have the same degree.
  virtual void chain_leaves() = 0;

  // Of a level, or of kLeaves.
  [[nodiscard]] virtual const Grid& grid(int level) const = 0;
  [[nodiscard]] virtual LevelOperator& dg(int level) = 0;
  [[nodiscard]] virtual LevelData& data(int level) = 0;

  /// Where the solution has felt a discontinuity.
  [[nodiscard]] virtual ShockRegion& shock_region() = 0;

  // Between the levels `fine - 1` and `fine`.
  [[nodiscard]] virtual SpaceTransfer& transfer(int fine) = 0;
  [[nodiscard]] virtual const CoarseFineFaces& coarse_fine_faces(int fine) const = 0;
};

}  // namespace coppice
