#pragma once

#include <array>
#include <span>
#include <utility>
#include <vector>

#include "multilevel/level.hpp"
#include "time/time_transfer.hpp"

namespace coppice {

/// Makes two levels agree on what crosses the borders of the finer one's patches.
///
/// There a leaf of the coarse level meets a twig, whose children apply a flux of their own. During the
/// iteration the leaf's forcing makes up the difference, and close() removes what the iteration has left. A
/// finer level that takes steps of its own is not iterated with its parent, so all of the difference is left
/// to settle().
class FluxRegister {
 public:
  using Patches = std::span<const Patch>;

  FluxRegister(Level& coarse, Level& fine, const CoarseFineFaces& coarse_fine_faces)
      : coarse_(coarse), fine_(fine), coarse_fine_faces_(coarse_fine_faces) {}

  /// Follows a change of either mesh.
  void update() {
    differences_.assign(static_cast<std::size_t>(coarse_fine_faces_.size()) * coarse_.grid.components, 0);
  }

  /// Takes Φ_fine - Φ_coarse from the current right-hand sides of both levels, and adds it to the forcing of
  /// the leaves if `correct` is set.
  void compare(Patches patches, const TimeTransfer& in_time, bool correct);
  /// A coarse-grid correction hands the fine level the balance of the coarse one. Records that.
  void inherit_balance(Patches patches);
  /// Shifts each leaf by the difference between the fluxes that the last updates of both levels applied.
  void close(Patches patches);

  // For a finer level with steps of its own.

  /// Starts from the fluxes that the step of the coarse level has applied.
  void open();
  /// Adds those of a step of the fine level.
  void add_fine_step();
  /// Shifts each leaf by the difference.
  void settle();

 private:
  /// Calls `visit(point, component, difference)` all along the borders.
  template <class Visit>
  void for_each_point(Patches patches, Visit visit);

  /// Calls `measure(point, component, difference, amounts)` all along the borders. Where a leaf lies beyond,
  /// `receive(leaf, component, amounts)` then gets those `count` numbers on the leaf's rank.
  template <class Measure, class Receive>
  void send_to_leaves(Patches patches, int count, Measure measure, Receive receive);
  /// The same for an amount that shifts the leaf at the end of its step.
  template <class Amount>
  void shift_leaves(Patches patches, Amount amount);
  /// Lets the borders read the fluxes that the coarse level has applied.
  void fetch_applied() const {
    coarse_fine_faces_.fetch(std::array{&std::as_const(coarse_.slab.applied_flux)});
  }
  /// Adds to what each child has made its share of `weight` times what its parent has made in `of_parents`.
  void hand_down(Patches patches, double weight, const FaceField& of_parents);
  /// Starts the fine level's account with what the restriction has told the twigs to make beyond their own.
  void open_production(Patches patches);

  Level& coarse_;
  Level& fine_;
  const CoarseFineFaces& coarse_fine_faces_;
  std::vector<double> differences_;  // of the outflows over the whole step, for each point and component
  std::vector<double> for_others_;   // scratch
};

}  // namespace coppice
