#pragma once

#include <memory>
#include <vector>

#include "io/checkpoint/history.hpp"
#include "io/report/plot.hpp"
#include "results/snapshot.hpp"

namespace coppice {

class Canvas;

/// A snapshot that is to be drawn, with what the plots need to know of its run.
struct Scene {
  const Snapshot& snapshot;
  const Problem& problem;
  Ranks ranks{};  ///< each rank draws its own leaves, and only the first gets the whole plot
  /// The canvases that maps have needed so far, by the axis across them.
  mutable std::array<std::shared_ptr<const Canvas>, kMaxDimension> canvases{};

  /// Appends the time of the snapshot to the title of a plot.
  [[nodiscard]] std::string title(const std::string& subject) const;
  /// Sets `states` to the primitive variables at a grid of reference points in a leaf, point by point.
  void primitives(const ElementSnapshot& leaf, const PointGrid& xi, std::vector<double>& states) const;
};

/// The plots of a snapshot that reports and studies show. All four functions are collective.
struct SnapshotPlots {
  /// Makes one plot for each primitive variable. Further views of the first variable may follow.
  std::vector<Plot> (*solution)(const Scene& scene);
  /// Draws the mesh. Any plots after the first show how the mesh has changed during the run.
  std::vector<Plot> (*levels)(const Scene& scene, const History& history);
  /// Draws the error estimates of the leaves, and their true error if the exact solution is known.
  std::vector<Plot> (*estimates)(const Scene& scene);
  /// Draws the root mean square on each leaf of the error that `verify` has measured.
  Plot (*measured_error)(const Scene& scene, const Difference& error, double tolerance);
};

extern const SnapshotPlots kCurvePlots;  ///< draws curves over x
extern const SnapshotPlots kMapPlots;    ///< draws colours over a plane, or over slices

[[nodiscard]] const SnapshotPlots& plots_for(const Snapshot& snapshot);

}  // namespace coppice
