#pragma once

#include <memory>

#include "time/slab.hpp"

namespace coppice {

/// Improves the solution of a slab, node by node. A sweeper holds scratch fields, so each level has its own.
///
/// Both members leave the fluxes and sources that they applied in Slab::applied_flux and
/// Slab::source_weights.
class Sweeper {
 public:
  virtual ~Sweeper() = default;

  /// Gives the active elements of a slab that has just begun their first values.
  virtual void predict(Slab& slab) = 0;
  /// One correction sweep.
  virtual void correct(Slab& slab) = 0;
};

std::unique_ptr<Sweeper> make_sweeper(SweeperKind kind);

}  // namespace coppice
