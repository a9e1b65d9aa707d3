#pragma once

#include <memory>

#include "physics/point_state.hpp"
#include "space/options.hpp"
#include "space/space.hpp"

namespace coppice {

/// A problem on its domain, before any mesh is chosen.
class Domain {
 public:
  virtual ~Domain() = default;

  [[nodiscard]] virtual double volume() const = 0;
  /// A typical magnitude of each conserved variable, by the initial state.
  [[nodiscard]] virtual const PointState& scales() const = 0;
  /// About the greatest magnitude that the boundary data give the first variable until `end`.
  [[nodiscard]] virtual double boundary_scale(double end) const = 0;

  /// Starts with the coarsest level alone.
  [[nodiscard]] virtual std::unique_ptr<Space> discretize(const LevelShape& base, const SpaceOptions& options,
                                                          const TransferOptions& transfer) const = 0;
};

}  // namespace coppice
