// The plots of a snapshot as coloured maps of a plane domain, or of slices through a solid one.

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "io/report/canvas.hpp"
#include "results/exact_error.hpp"

namespace coppice {
namespace {

/// Adds the maps of the first `count` primitive variables.
void add_variables(const Scene& scene, const Canvas& canvas, std::size_t count, std::vector<Plot>& plots) {
  const std::vector<std::string>& names = primitive_names(*scene.problem.equation);
  std::vector<std::vector<double>> fields(names.size());
  std::vector<double> states;
  for (const Canvas::Tile& tile : canvas.tiles) {
    tile.for_each_grid([&](const PointGrid& xi) {
      scene.primitives(*tile.leaf, xi, states);
      for (std::size_t k = 0; k < states.size(); ++k) fields[k % names.size()].push_back(states[k]);
    });
  }
  for (std::size_t v = 0; v < count; ++v) plots.push_back(canvas.plot(names[v], {names[v]}, fields[v]));
}

/// In three dimensions, the first variable is also shown on the slices across y and across x.
std::vector<Plot> solution_maps(const Scene& scene) {
  std::vector<Plot> plots;
  add_variables(scene, Canvas::of(scene), primitive_names(*scene.problem.equation).size(), plots);
  for (int across = 1; scene.snapshot.dimension() > 2 && across >= 0; --across)
    add_variables(scene, Canvas::of(scene, across), 1, plots);
  return plots;
}

/// Colours each leaf by its level, and lightens its left and its lower edge.
std::vector<Plot> level_maps(const Scene& scene, const History& /*history*/) {
  const Canvas& canvas = Canvas::of(scene);
  const auto level = [](const ElementSnapshot& leaf, std::size_t) { return leaf.level + 1.0; };
  Plot plot = canvas.own_plot("The leaves", {.label = "level", .whole = true}, canvas.by_leaf(level));
  canvas.lighten_edges(plot);
  canvas.join(plot);
  return {plot};
}

std::vector<Plot> estimate_maps(const Scene& scene) {
  const Canvas& canvas = Canvas::of(scene);
  const Plot::Axis colours{"L2 norm on a leaf", true};
  const ExactError exact(scene.snapshot, scene.problem, 0, scene.ranks);
  const auto estimate = [](const ElementSnapshot& leaf, std::size_t) { return leaf.estimate_space; };
  const auto error = [&](const ElementSnapshot& leaf, std::size_t) { return exact.on(leaf); };
  std::vector plots{canvas.plot("Estimate in space", colours, canvas.by_leaf(estimate))};
  if (!scene.problem.exact.empty())
    plots.push_back(canvas.plot("True error", colours, canvas.by_leaf(error)));
  return plots;
}

Plot measured_error_map(const Scene& scene, const Difference& error, double /*tolerance*/) {
  const Canvas& canvas = Canvas::of(scene);
  const auto root_mean_square = [&](const ElementSnapshot& leaf, std::size_t number) {
    return error.by_leaf[number] / std::sqrt(leaf.volume());
  };
  return canvas.plot(fmt::format("Where the error in {} lies", conserved_names(*scene.problem.equation)[0]),
                     {"root mean square on a leaf", true}, canvas.by_leaf(root_mean_square));
}

}  // namespace

const SnapshotPlots kMapPlots{solution_maps, level_maps, estimate_maps, measured_error_map};

}  // namespace coppice
