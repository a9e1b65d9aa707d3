#pragma once

#include <span>
#include <vector>

#include "fields/lane_set.hpp"
#include "space/grid.hpp"

namespace coppice {

/// The part of the domain that the waves from discontinuities have reached. No mesh meets a tolerance in it,
/// and outside it the solution knows nothing of them. It does not depend on the mesh.
class ShockRegion {
 public:
  /// A solution on the grid of one level of the same space.
  struct Solution {
    const Grid* grid;
    const Field* u;
    double time = 0;
  };

  /// The rates at which waves close in on each other in an element. They break after the reciprocal.
  struct Compression {
    Pack steepest;
    Pack overall;  ///< which the ripples of an unresolved element hardly change
  };

  virtual ~ShockRegion() = default;

  [[nodiscard]] virtual bool empty() const = 0;
  virtual void add(Point location) = 0;
  /// Adds an element, on this rank until merge().
  virtual void add(const Grid& grid, int slot) = 0;
  /// Gives all ranks what any has added.
  virtual void merge() {}
  /// Moves each edge for a time with the wave that is fastest outwards within `lead` of it, on the leaves of
  /// these levels. What has left the domain by more than `margin` is gone.
  virtual void move(std::span<const Solution> levels, double step, double lead, double margin) = 0;

  /// Finds the elements that come within `margin` of it.
  virtual void find(const Grid& grid, double margin, LaneSet& elements) const = 0;
  [[nodiscard]] virtual Compression compression(const Solution& solution, int batch) const = 0;

  /// On a line, the two ends of each part, as fractions of the domain. On a rectangle, how full each cell of
  /// a raster is.
  [[nodiscard]] virtual std::vector<double> save() const = 0;
  /// Returns whether the numbers describe a shock region.
  [[nodiscard]] virtual bool restore(std::span<const double> numbers) = 0;
};

}  // namespace coppice
