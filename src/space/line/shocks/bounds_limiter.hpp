#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <span>
#include <vector>

#include "space/line/shocks/roughness.hpp"
#include "space/line/terms/boundaries.hpp"
#include "space/line/terms/sources.hpp"
#include "space/shared/mean_sharing.hpp"

namespace coppice::line {

/// Removes the new extrema that a step has made at a jump in what the flow carries: the u of a scalar law, or
/// a density. No viscosity is needed for that, so contacts stay sharp. The totals over the leaves stay.
///
/// The bounds of an element are the extremes from which waves can reach it, widened by what the sources add
/// and by how much the flow compresses or expands a density. At a shock that leaves a density all but free.
class BoundsLimiter {
 public:
  struct Step {
    const Field& start;
    const Field& speed;  ///< max|λ| at the nodes of `start`
    double size;
    int times;                        ///< how many the data have
    std::span<const Rate> reactions;  ///< at both ends of the step, if there are any
  };

  BoundsLimiter(const Equation& equation, const LineGrid& grid, const Boundaries& boundaries,
                const Sources& sources);

  /// Limits the end of a step on the leaves in `where`. Returns whether any of them holds a jump.
  bool apply(const Step& step, const std::vector<Mask>& where, Field& end);

 private:
  struct Range {
    double low = HUGE_VAL;
    double high = -HUGE_VAL;

    void include(double value) { low = std::min(low, value), high = std::max(high, value); }
    void include(Range other) { low = std::min(low, other.low), high = std::max(high, other.high); }
  };

  /// Sets `chosen_` for `component_`.
  void choose(const Step& step, const std::vector<Mask>& where, const Field& end);
  void survey_step(const Step& step);
  void add_supply_by_state(const Step& step, const Field& end);
  /// -(A f)_x / (c A) at a fixed state, between neighbouring nodes of a batch
  void gain_by_medium(const Field& u, int batch, Pack* gain) const;
  [[nodiscard]] Range values_of(const Field& u, int slot) const;
  [[nodiscard]] Pack divergence_of(const Field& u, int batch) const;
  [[nodiscard]] Range beyond(Side side, const Step& step) const;
  [[nodiscard]] Range bounds_of(int slot, const Step& step, const Field& end);

  void scale(const Bounded& element, Field& u) const;

  const Equation& equation_;
  const LineGrid& grid_;
  const Boundaries& boundaries_;
  const Sources& sources_;
  std::vector<int> carried_;  // components
  Roughness roughness_;
  // Of the component at hand.
  int component_ = 0;
  double reach_ = 0;                              // of the fastest wave in the step
  Field supply_;                                  // the least and the greatest source of each element
  std::vector<std::optional<Pack>> divergences_;  // of each batch at both ends of the step, once it is needed
  std::vector<Bounded> chosen_;
  // Scratch.
  Field values_;
  std::vector<char> open_;
};

}  // namespace coppice::line
