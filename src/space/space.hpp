#pragma once

#include <optional>
#include <vector>

#include "space/coarse_fine_faces.hpp"
#include "space/level_data.hpp"
#include "space/level_operator.hpp"
#include "space/shock_region.hpp"
#include "space/space_transfer.hpp"

namespace coppice {

/// A forest with the discretisation in space of each of its levels. The kernels of each dimension lie behind
/// this interface. The references that it returns stay valid, and their objects are updated when
/// the mesh changes.
class Space {
 public:
  virtual ~Space() = default;

  [[nodiscard]] virtual const Forest& forest() const = 0;
  /// Adds a new finest level, which has no elements yet.
  virtual void add_level(const LevelShape& shape) = 0;
  /// Refines and coarsens so that the twigs of each level are `twigs[level]`, after adding to these sets what
  /// proper nesting needs. Returns the first level whose twigs have changed. The elements of that level keep
  /// their slots, and those of finer levels may go to other ranks.
  virtual std::optional<int> set_twigs(std::vector<RangeSet>& twigs) = 0;

  /// Updates the mesh that joins the leaves of all levels, whose level number is kLeaves. All levels must
  /// have the same degree.
  virtual void chain_leaves() = 0;

  // `level` is the number of a level, or kLeaves.
  [[nodiscard]] virtual const Grid& grid(int level) const = 0;
  [[nodiscard]] virtual LevelOperator& dg(int level) = 0;
  [[nodiscard]] virtual LevelData& data(int level) = 0;

  /// The part of the domain that discontinuities have affected.
  [[nodiscard]] virtual ShockRegion& shock_region() = 0;

  // These two connect the levels `fine - 1` and `fine`.
  [[nodiscard]] virtual SpaceTransfer& transfer(int fine) = 0;
  [[nodiscard]] virtual const CoarseFineFaces& coarse_fine_faces(int fine) const = 0;
};

}  // namespace coppice
