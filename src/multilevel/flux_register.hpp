#pragma once

#include <vector>

#include "multilevel/level.hpp"
#include "multilevel/time_transfer.hpp"

namespace coppice {

/// Makes two levels agree on what crosses the faces at which the fine level ends.
///
/// There a leaf of the coarse level meets a twig, whose children apply a flux of their own. During the
/// iteration the leaf's forcing makes up the difference, and close() removes what the iteration has left.
class FluxRegister {
 public:
  FluxRegister(Level& coarse, Level& fine) : coarse_(coarse), fine_(fine) { update(); }

  /// Follows a change of either mesh.
  void update();

  /// Takes Φ_fine - Φ_coarse from the current right-hand sides of both levels, and adds it to the forcing of
  /// the leaves if `correct` is set.
  void compare(const TimeTransfer& time, bool correct);
  /// A coarse-grid correction hands the fine level the balance of the coarse one. Records that.
  void inherit_balance();
  /// Shifts each leaf by the difference between the fluxes that the last updates of both levels applied.
  void close();

 private:
  struct Face {
    int fine = 0;
    int coarse = 0;
    int leaf = kNoElement;    // none at a boundary
    Side side = kLeft;        // the end of the fine patch
    PointState difference{};  // Φ_fine - Φ_coarse over the whole step

    /// What flows through the face enters a leaf on its right, and leaves one on its left.
    [[nodiscard]] double sign() const { return side == kRight ? 1 : -1; }
  };

  [[nodiscard]] double coarse_balance(const Face& face, int component) const {
    return coarse_.slab.applied_flux.at(face.coarse, component) + face.difference[component];
  }

  Level& coarse_;
  Level& fine_;
  std::vector<Face> faces_;
};

}  // namespace coppice
