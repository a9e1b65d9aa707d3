#pragma once

#include <utility>
#include <vector>

#include "space/shared/boundary_data.hpp"
#include "space/shared/mean_exchange.hpp"
#include "space/shared/reactions.hpp"
#include "space/shared/roughness.hpp"
#include "space/shared/sources.hpp"

namespace coppice {

/// Removes the new extrema that a step has made at a jump in a carried variable: the u of a scalar law, or a
/// density. No viscosity is needed for that, so contacts stay sharp. The totals over the leaves do not
/// change.
///
/// The bounds of an element are the extremes from which waves can reach it, widened by what the sources add
/// and by how much the flow compresses or expands a density. At a shock the compression is so strong that a
/// density is hardly bounded at all.
class BoundsLimiter {
 public:
  struct Step {
    const Field& start;
    double size;
    double crossed;  ///< the max number of elements that a wave crosses in the step, along any axis
  };

  BoundsLimiter(const Equation& equation, const Grid& grid, const BoundaryData& boundary,
                const Sources& sources, Reactions& reactions);

  /// Limits the end of a step on the leaves in `where`. Returns whether any of them holds a jump. All ranks
  /// call it together.
  bool apply(const Step& step, const std::vector<Mask>& where, Field& end);

 private:
  /// The entries of `bounds_`. All spread to the neighbours as maxima, so the lower bound and the rate of
  /// loss are stored with the opposite sign.
  enum Entry : int { kBelow, kAbove, kLoss, kGain, kDivergence, kEntries };

  /// Sets `chosen_` to the rough ones of the `open_` leaves, and returns whether there are any.
  bool find_rough(const Field& end);
  /// Leaves the bounds of each element in the entries kBelow and kAbove.
  void find_bounds(const Step& step, const Field& end);
  void widen_at_boundary();
  /// Raises the loss and the gain of a batch by what the reactions and a varying medium add to a state.
  void add_gains_by_state(int batch, double time, const Field& u);
  void add_gains_by_medium(int batch, double time, const Pack* u);
  [[nodiscard]] Pack divergence_of(int batch, const Pack* u);
  /// Adds the neighbours of the chosen leaves, and the ripples that trail from them.
  void follow_ripples(const Field& end);
  void scale(int batch, Pack* u) const;
  /// The minimum and the maximum of the component on each element of a batch.
  [[nodiscard]] std::pair<Pack, Pack> range_of(const Pack* u) const;

  const Equation& equation_;
  const Grid& grid_;
  const BoundaryData& boundary_;
  const Sources& sources_;
  Reactions& reactions_;
  std::vector<int> carried_;  // the components to limit
  Roughness roughness_;
  std::vector<Mask> open_;  // the leaves that may be limited

  // The state for the component that is being limited.
  int component_ = 0;
  std::vector<Mask> chosen_;
  Field bounds_;
  // Scratch.
  Field values_;
  Field reached_;
  std::vector<Pack> fluxes_;
  std::vector<Pack> gains_;
  std::vector<Pack> moved_;
  std::vector<Bounded> strays_;
};

}  // namespace coppice
