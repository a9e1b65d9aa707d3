#pragma once

// What `verify` decides: the settings of the finer solution, what its difference says about the error, and
// whether to repeat the run. docs/verify.md has the rules.

#include <optional>
#include <span>

#include "control/warning.hpp"
#include "settings/settings.hpp"

namespace coppice {

/// How a finished run was resolved.
struct Resolution {
  int elements = 0;  ///< the elements of the base mesh along x
  int degree = 0;
  int depth = 1;
  int level_limit = 1;
  Coupling coupling = kDefaultCoupling;
  bool linearized = false;  ///< every step took linearised sweeps
  bool discontinuous = false;
};

/// Settings that are finer than those of the run in space and in time, whichever of them were given.
[[nodiscard]] Settings finer_settings(Settings settings, const Resolution& run);
/// The error of a run over its difference from the finer solution, in the L2 norm and in the mean.
[[nodiscard]] double error_per_difference(bool discontinuous);

/// The progress of the repeats of a run. A checkpoint stores it by these names.
struct RepeatState {
  double tightening = 1;  ///< the aim of the current run over the tolerance
  int repeats = 0;
  double last_tightening = 1;  ///< the tightening of the previous run
  double last_error = 0;
  bool after_vain = false;  ///< the previous run was a repeat that gained nothing
  bool gone_back = false;   ///< the current run is the one before last again, and so the final one
};

/// The repeat that is due, if any, after a run with this error and these warnings.
[[nodiscard]] std::optional<RepeatState> review_error(const RepeatState& state, double error,
                                                      double tolerance, std::span<const Warning> warnings);
/// The repeat that returns to the previous run, if there is one. It follows a run that failed or could not be
/// measured.
[[nodiscard]] std::optional<RepeatState> go_back(const RepeatState& state);

}  // namespace coppice
