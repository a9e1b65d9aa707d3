#pragma once

#include <array>
#include <span>
#include <utility>
#include <vector>

#include "multilevel/level.hpp"
#include "time/time_transfer.hpp"

namespace coppice {

/// Makes two levels agree on the fluxes through their coarse-fine faces.
///
/// At such a face a leaf of the coarse level meets a twig, whose children apply a flux of their own. During
/// the iteration the leaf's forcing makes up the difference, and close() removes what the iteration has left.
/// A finer level that takes steps of its own is not iterated with its parent, so all of the difference is
/// left to settle().
class FluxRegister {
 public:
  using Patches = std::span<const Patch>;

  FluxRegister(Level& coarse, Level& fine, const CoarseFineFaces& faces)
      : coarse_(coarse), fine_(fine), faces_(faces) {}

  /// To be called after either mesh has changed.
  void update() { differences_.assign(static_cast<std::size_t>(faces_.size()) * coarse_.grid.components, 0); }

  /// Takes Φ_fine - Φ_coarse from the current right-hand sides of both levels, and adds it to the forcing of
  /// the leaves if `correct` is set.
  void compare(Patches patches, const TimeTransfer& in_time, bool correct);
  /// Updates the fine level's applied fluxes after a coarse-grid correction, which hands it the balance of
  /// the coarse level.
  void inherit_balance(Patches patches);
  /// Shifts each leaf by the difference between the fluxes that the last updates of both levels applied.
  void close(Patches patches);

  // For a finer level with steps of its own.

  /// Starts from the fluxes that the step of the coarse level has applied.
  void open();
  /// Adds the fluxes that a step of the fine level has applied.
  void add_fine_step();
  /// Shifts each leaf by the difference between the fine steps' fluxes and the coarse step's.
  void settle();

 private:
  using Neighbour = CoarseFineFaces::Neighbour;

  /// Calls `visit(point, component, difference)` at each point of the coarse-fine faces.
  template <class Visit>
  void for_each_point(Patches patches, Visit visit);

  /// Calls `measure(point, component, difference, amounts)` at each point of the coarse-fine faces. Where a
  /// leaf lies beyond, `receive(leaf, component, amounts)` then gets those `count` numbers on the leaf's
  /// rank.
  template <class Measure, class Receive>
  void send_to_leaves(Patches patches, int count, Measure measure, Receive receive);
  /// Shifts the end value of the leaf beyond each point by `amount(point, component, difference)`.
  template <class Amount>
  void shift_leaves(Patches patches, Amount amount);
  /// Makes the fluxes that the coarse level has applied readable at the coarse-fine faces, across ranks.
  void fetch_applied() const { faces_.fetch(std::array{&std::as_const(coarse_.slab.applied_flux)}); }
  /// Adds `weight` times each parent's production in `of_parents` to that of its children, in equal parts.
  void hand_down(Patches patches, double weight, const FaceField& of_parents);
  /// Sets each fine element's production to the integral of its own rates, less its part of its parent's. The
  /// restriction forces the twigs to produce this difference.
  void open_production(Patches patches);

  Level& coarse_;
  Level& fine_;
  const CoarseFineFaces& faces_;
  // Fine minus coarse outflow over the whole step, for each point and component.
  std::vector<double> differences_;
  std::vector<double> for_others_;  // scratch for the amounts that go to leaves on other ranks
};

}  // namespace coppice
