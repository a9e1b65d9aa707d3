// The plots of a snapshot as coloured maps of a rectangle, or of slices through a box.

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "io/report/snapshot_plots.hpp"
#include "results/exact_error.hpp"
#include "results/slice.hpp"

namespace coppice {
namespace {

/// The pixels along the longer side of a map. That is 1.5 times its size on the page.
constexpr int kPixels = 846;
constexpr int kMinPixels = 64;
/// A leaf with fewer pixels than this along a side is drawn without its edges.
constexpr std::int64_t kPixelsForEdges = 4;
/// Logarithmic colours reach down to this fraction of the maximum.
constexpr double kMinShown = 1e-6;

/// The pixels of a map, and which of them lie in each leaf of this rank. A list of pixel values goes leaf by
/// leaf, and within a leaf x runs fastest.
class Canvas {
 public:
  /// The pixels whose centres lie in one leaf.
  struct Tile {
    const ElementSnapshot* leaf;
    std::size_t number;          ///< the leaf's index in Snapshot::leaves()
    PointGrid centres;           ///< in the leaf's reference coordinates
    CellCounts first{};          ///< the column and the row of the lower left pixel
    CellCounts counts{1, 1, 1};  ///< the columns and the rows
  };

  /// A box is cut across the axis `across`, at its most_striking_point().
  explicit Canvas(const Scene& scene, int across = 2)
      : scene_(scene), domain_(scene.snapshot.domain), slice_{across} {
    if (is_slice()) slice_.at = most_striking_point(scene.snapshot, scene.ranks)[across];
    const auto [first, second] = slice_.axes();
    shown_ = {{domain_.low[first], domain_.low[second]}, {domain_.high[first], domain_.high[second]}};
    for (const int k : {0, 1})
      size_[k] = std::max(static_cast<int>(kPixels * (shown_.length(k) / shown_.max_length())), kMinPixels);
    for (std::size_t number = 0; const ElementSnapshot* leaf : scene.snapshot.leaves()) {
      if (slice_.cuts(leaf->box, domain_)) tiles.push_back(tile_of(*leaf, number));
      ++number;
    }
  }

  /// The position in the image of a pixel, whose column and row are counted within its tile.
  [[nodiscard]] std::int64_t pixel(const Tile& tile, const CellCounts& index) const {
    return (size_[1] - 1 - tile.first[1] - index[1]) * size_[0] + tile.first[0] + index[0];
  }

  /// Gives all pixels of a leaf the value `value(leaf, number)`, where `number` counts the leaves.
  template <class Value>
  [[nodiscard]] std::vector<double> by_leaf(Value value) const {
    std::vector<double> values;
    for (const Tile& tile : tiles)
      values.insert(values.end(), tile.counts[0] * tile.counts[1], value(*tile.leaf, tile.number));
    return values;
  }

  /// Colours the pixels of this rank, and leaves all others white.
  [[nodiscard]] Plot own_plot(const std::string& title, const Plot::Axis& colours,
                              const std::vector<double>& values) const {
    Plot::Map map{{size_[0], size_[1]}, shown_, colours, HUGE_VAL, -HUGE_VAL};
    for (const double value : values) {
      if (std::isfinite(value)) map.low = std::min(map.low, value), map.high = std::max(map.high, value);
    }
    map.low = scene_.ranks.min(map.low), map.high = scene_.ranks.max(map.high);
    if (map.low > map.high || (colours.logarithmic && map.high <= 0)) map.low = map.high = 1;
    if (colours.logarithmic) map.low = std::max(map.low, kMinShown * map.high);
    const auto warp = [&](double value) {
      return colours.logarithmic ? std::log(std::max(value, map.low)) : value;
    };
    // A field that is constant but for rounding errors gets one colour.
    const bool flat = map.high - map.low <= kMinShown * std::abs(map.high);
    const double from = warp(map.low);
    const double span = warp(map.high) - from;
    map.image.pixels.assign(static_cast<std::size_t>(size_[0]) * size_[1], colour_at(NAN));
    for (std::size_t k = 0; const Tile& tile : tiles) {
      for_each_index(tile.counts, [&](const CellCounts& index) {
        map.image.pixels[pixel(tile, index)] = colour_at(flat ? 0.5 : (warp(values[k++]) - from) / span);
      });
    }
    const std::string plane =
        is_slice() ? fmt::format(" on {} = {:.4g}", kAxisNames[slice_.axis], slice_.at) : "";
    const auto [first, second] = slice_.axes();
    return {.title = scene_.title(title + plane),
            .x = {kAxisNames[first]},
            .y = {kAxisNames[second]},
            .map = std::move(map)};
  }

  /// Combines the pixels of all ranks on the first rank. White is the largest colour, so a minimum does that.
  void join(Plot& plot) const {
    std::vector<Colour>& pixels = plot.map->image.pixels;
    scene_.ranks.min({reinterpret_cast<std::uint8_t*>(pixels.data()), pixels.size() * sizeof(Colour)});
    if (scene_.ranks.rank() > 0) plot.map.reset();
  }

  [[nodiscard]] Plot plot(const std::string& title, const Plot::Axis& colours,
                          const std::vector<double>& values) const {
    Plot whole = own_plot(title, colours, values);
    join(whole);
    return whole;
  }

  std::vector<Tile> tiles;

 private:
  [[nodiscard]] bool is_slice() const { return domain_.dimension() > 2; }

  [[nodiscard]] Tile tile_of(const ElementSnapshot& leaf, std::size_t number) const {
    Tile tile{&leaf, number, PointGrid(domain_.dimension())};
    for (const int k : {0, 1}) {
      const int axis = slice_.axes()[k];
      const double width = domain_.length(axis) / size_[k];
      const double from = leaf.box.low[axis] - domain_.low[axis];
      const double to = leaf.box.high[axis] - domain_.low[axis];
      const int first = static_cast<int>(std::ceil(from / width - 0.5));
      for (int pixel = first; pixel < std::ceil(to / width - 0.5); ++pixel)
        tile.centres.axes[axis].push_back(2 * ((pixel + 0.5) * width - from) / (to - from) - 1);
      tile.first[k] = first, tile.counts[k] = std::ssize(tile.centres.axes[axis]);
    }
    if (is_slice())
      tile.centres.axes[slice_.axis] = {leaf.xi(Point({slice_.at, slice_.at, slice_.at}, 3))[slice_.axis]};
    return tile;
  }

  const Scene& scene_;
  Box domain_;
  Slice slice_;
  Box shown_;                  // the domain or its slice, as a rectangle
  std::array<int, 2> size_{};  // the columns and the rows of pixels
};

/// Adds the maps of the first `count` primitive variables.
void add_variables(const Scene& scene, const Canvas& canvas, std::size_t count, std::vector<Plot>& plots) {
  const std::vector<std::string>& names = primitive_names(*scene.problem.equation);
  std::vector<std::vector<double>> fields(names.size());
  std::vector<double> states;
  for (const Canvas::Tile& tile : canvas.tiles) {
    scene.primitives(*tile.leaf, tile.centres, states);
    for (std::size_t k = 0; k < states.size(); ++k) fields[k % names.size()].push_back(states[k]);
  }
  for (std::size_t v = 0; v < count; ++v) plots.push_back(canvas.plot(names[v], {names[v]}, fields[v]));
}

/// In a box, the first variable is also shown on the slices across y and across x.
std::vector<Plot> solution_maps(const Scene& scene) {
  std::vector<Plot> plots;
  add_variables(scene, Canvas(scene), primitive_names(*scene.problem.equation).size(), plots);
  for (int across = 1; scene.snapshot.dimension() > 2 && across >= 0; --across)
    add_variables(scene, Canvas(scene, across), 1, plots);
  return plots;
}

/// Colours each leaf by its level, and lightens its left and its lower edge.
std::vector<Plot> level_maps(const Scene& scene, const History& /*history*/) {
  const Canvas canvas(scene);
  const auto level = [](const ElementSnapshot& leaf, std::size_t) { return leaf.level + 1.0; };
  Plot plot = canvas.own_plot("The leaves", {.label = "level", .whole = true}, canvas.by_leaf(level));
  for (const Canvas::Tile& tile : canvas.tiles) {
    if (std::min(tile.counts[0], tile.counts[1]) < kPixelsForEdges) continue;
    for_each_index(tile.counts, [&](const CellCounts& index) {
      if (index[0] > 0 && index[1] > 0) return;
      for (std::uint8_t& channel : plot.map->image.pixels[canvas.pixel(tile, index)])
        channel = static_cast<std::uint8_t>((channel + 255) / 2);
    });
  }
  canvas.join(plot);
  return {plot};
}

std::vector<Plot> estimate_maps(const Scene& scene) {
  const Canvas canvas(scene);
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
  const Canvas canvas(scene);
  const auto root_mean_square = [&](const ElementSnapshot& leaf, std::size_t number) {
    return error.by_leaf[number] / std::sqrt(leaf.box.volume());
  };
  return canvas.plot(fmt::format("Where the error in {} lies", conserved_names(*scene.problem.equation)[0]),
                     {"root mean square on a leaf", true}, canvas.by_leaf(root_mean_square));
}

}  // namespace

const SnapshotPlots kMapPlots{solution_maps, level_maps, estimate_maps, measured_error_map};

}  // namespace coppice
