#pragma once

#include <span>
#include <vector>

#include "fields/lane_set.hpp"
#include "space/grid.hpp"

namespace coppice {

/// The part of the domain that the waves from discontinuities have reached. Inside this region no mesh can
/// meet a tolerance, and outside it the discontinuities have no effect. The region does not depend on the
/// mesh.
class ShockRegion {
 public:
  /// A solution on the grid of one level of the same space.
  struct Solution {
    const Grid* grid;
    const Field* u;
    double time = 0;
  };

  /// The rates at which the characteristics converge in an element. A wave breaks after the time 1 / rate.
  struct Compression {
    Pack steepest;
    Pack overall;  ///< the element's average, which the ripples of an unresolved element hardly change
  };

  virtual ~ShockRegion() = default;

  [[nodiscard]] virtual bool empty() const = 0;
  virtual void add(Point location) = 0;
  /// Adds an element. Other ranks learn of it in merge().
  virtual void add(const Grid& grid, int slot) = 0;
  /// Gives every rank the elements that any rank has added.
  virtual void merge() {}
  /// Advances the region over a `step`. Each point of its boundary moves with the fastest outward wave within
  /// the distance `lead`, on the leaves of these levels. Parts that have left the domain by more than
  /// `margin` are dropped.
  virtual void move(std::span<const Solution> levels, double step, double lead, double margin) = 0;

  /// Finds the elements that come within `margin` of the region.
  virtual void find(const Grid& grid, double margin, LaneSet& elements) const = 0;
  [[nodiscard]] virtual Compression compression(const Solution& solution, int batch) const = 0;

  /// The region as numbers for a checkpoint. On a line they are the two ends of each interval, as fractions
  /// of the domain. Otherwise they are the filled fractions of the cells of a raster.
  [[nodiscard]] virtual std::vector<double> save() const = 0;
  /// Reads the numbers of save(), and returns whether they describe a shock region.
  [[nodiscard]] virtual bool restore(std::span<const double> numbers) = 0;
};

}  // namespace coppice
