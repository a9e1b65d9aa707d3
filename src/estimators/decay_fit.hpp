#pragma once

#include "coppice/pack.hpp"
#include "estimators/options.hpp"

namespace coppice {

/// The last Legendre coefficients of a polynomial, one polynomial to a lane.
struct Spectrum {
  const Pack* last_modes;  ///< |û_s| for s = degree - count + 1, ..., degree; mode 0 is never among them
  int count;
  int degree;
  Pack round_off;  ///< coefficients up to this size are noise
};

/// The indicator credited to Henderson: 2 û² / (2P + 1), with û the larger of the last two coefficients.
Pack last_mode_indicator(const Spectrum& spectrum);

/// ∫ 2 û(s)² / (2s + 1) ds from `from` to infinity, for the decay û(s) that fits the spectrum best
/// (Mavriplis). The fit leaves out noise and any coefficient that is smaller than its successor. Where too
/// few are left or they hardly decay, the result is last_mode_indicator().
Pack squared_tail(const Spectrum& spectrum, double from, Decay decay);

}  // namespace coppice
