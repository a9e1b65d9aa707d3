#pragma once

#include <array>
#include <vector>

#include "space/plane/plane_grid.hpp"

namespace coppice::plane {

/// The coordinates of the same points in every element, worked out batch by batch.
///
/// Points on a face lie a rounding within their element, so that each sees its own side of a jump in a
/// formula.
class Places {
 public:
  /// Point k of line j along `axis` has the number j K + k, for the K reference coordinates `along`. Those of
  /// the lines are `across`. Unless the places are `needed`, at() gives the time alone.
  Places(const PlaneGrid& grid, const Problem& problem, bool needed, int axis,
         const std::vector<double>& along, const std::vector<double>& across);
  /// The nodes.
  Places(const PlaneGrid& grid, const Problem& problem, bool needed)
      : Places(grid, problem, needed, 0, grid.element.rule.nodes, grid.element.rule.nodes) {}
  /// The nodes of the lower face across an axis, and then those of the upper one. Both elements at a face get
  /// the same bits, also at a periodic seam.
  static Places on_faces(const PlaneGrid& grid, const Problem& problem, bool needed, int axis);

  /// Valid until the next call. `shift` moves the points by that share of an element, as far as the domain
  /// reaches.
  PointPacks at(int batch, double time, double shift = 0);
  /// Writes a function at these places.
  void evaluate(const Function& function, int batch, double time, Pack* values);

 private:
  const PlaneGrid& grid_;
  std::array<std::vector<double>, 2> shares_;  // of the element, along each axis
  std::array<std::vector<Pack>, 2> coordinates_;
};

}  // namespace coppice::plane
