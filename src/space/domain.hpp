#pragma once

#include <memory>

#include "physics/point_state.hpp"
#include "space/options.hpp"
#include "space/space.hpp"
#include "space/timeline.hpp"

namespace coppice {

/// A problem on its domain, before any mesh is chosen.
class Domain {
 public:
  virtual ~Domain() = default;

  [[nodiscard]] virtual double volume() const = 0;
  /// A typical magnitude of each conserved variable, by the initial state.
  [[nodiscard]] virtual const PointState& scales() const = 0;
  /// The least diffusivity of any variable in the initial state, over its capacity.
  [[nodiscard]] virtual double diffusivity() const = 0;
  [[nodiscard]] virtual Timeline timeline(double end) const = 0;

  /// Starts with the coarsest level alone.
  [[nodiscard]] virtual std::unique_ptr<Space> discretize(const LevelShape& base, const SpaceOptions& options,
                                                          const TransferOptions& transfer) const = 0;
};

}  // namespace coppice
