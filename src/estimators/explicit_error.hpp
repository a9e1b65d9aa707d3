#pragma once

#include "fields/lanes.hpp"
#include "time/explicit_scheme.hpp"

namespace coppice {

/// The error of a step of explicit sweeps on each element of a batch.
///
/// The last sweep's correction is the error of the order below. It exceeds the step's own error by about 1 /
/// z, where z = ω Δt is the angle by which the solution turns in the step. That angle follows from the decay
/// between two Legendre modes in time.
struct ExplicitError {
  /// The degree of the higher of these modes.
  [[nodiscard]] static int mode_of(const ExplicitRule& rule) { return std::min(rule.sweeps, rule.nodes); }

  /// The arguments are the norms of the correction and of the two modes.
  ExplicitError(const ExplicitScheme& scheme, const Pack& correction, const Pack& lower_mode,
                const Pack& mode);

  Pack angle;      ///< z
  Pack amplitude;  ///< the size of the part of the solution that turns so fast
  Pack error;
};

}  // namespace coppice
