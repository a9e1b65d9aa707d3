#pragma once

#include <vector>

#include "space/plane/terms/boundaries.hpp"
#include "space/plane/terms/reactions.hpp"
#include "space/plane/terms/sources.hpp"
#include "space/shared/mean_sharing.hpp"

namespace coppice::plane {

/// Removes the new extrema that a step has made at a jump in what the flow carries, as line::BoundsLimiter
/// does.
class BoundsLimiter {
 public:
  struct Step {
    const Field& start;
    double size;
    double crossed;  ///< the most elements that a wave crosses in it, along either axis
  };

  BoundsLimiter(const Problem& problem, const PlaneGrid& grid, const Boundaries& boundaries,
                const Sources& sources, Reactions& reactions);

  /// Limits the end of a step on the leaves in `where`. Returns whether any of them holds a jump.
  bool apply(const Step& step, const std::vector<Mask>& where, Field& end);

 private:
  /// The entries of `survey_`. Each is a maximum, so the lower bounds have the opposite sign.
  enum Entry : int { kBelow, kAbove, kLoss, kGain, kDivergence, kEntries };

  /// Sets `chosen_` to the rough leaves, and returns whether there are any.
  bool find_rough(const std::vector<Mask>& where, const Field& end);
  void survey(const Step& step, const Field& end);
  void survey_boundary();
  /// Raises the loss and the gain of a batch by what the state and the medium add to it.
  void add_supply_by_state(int batch, double time, const Pack* u);
  [[nodiscard]] Pack divergence_of(int batch, const Pack* u);
  /// Adds the neighbours of the chosen leaves, and the ripples that trail from them.
  void follow_ripples(const std::vector<Mask>& where, const Field& end);
  void scale(int batch, Pack* u) const;
  /// The least and the greatest value of the component on a batch.
  [[nodiscard]] std::pair<Pack, Pack> values_of(const Pack* u) const;

  const Equation& equation_;
  const PlaneGrid& grid_;
  const Boundaries& boundaries_;
  const Sources& sources_;
  Reactions& reactions_;
  Places nodes_;
  std::vector<int> carried_;  // components
  // Of the component at hand.
  int component_ = 0;
  Field chosen_;  // 1 or 0
  Field survey_;
  // Scratch.
  Field reached_;
  Field spare_;
  std::vector<Pack> fluxes_;
  std::vector<Pack> moved_;
  std::vector<Bounded> strays_;
};

}  // namespace coppice::plane
