#include "io/report/canvas.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <unordered_map>

#include "results/leaf_index.hpp"

namespace coppice {
namespace {

/// The pixels along the longer side of a map. That is 1.5 times its size on the page.
constexpr int kPixels = 846;
constexpr int kMinPixels = 64;
/// A leaf is drawn without its edges if they would take more than this fraction of its pixels, as they do in
/// a square of three by three.
constexpr double kMaxFractionOfEdges = 0.5;
/// Within a block, the reference coordinates are interpolated across up to this many pixels. Even on a circle
/// with a radius of 16 pixels, that moves a pixel by only half of its width.
constexpr int kPixelsInterpolated = 8;
/// Logarithmic colours reach down to this fraction of the maximum.
constexpr double kMinShown = 1e-6;

}  // namespace

void Canvas::Tile::for_each_grid(const std::function<void(const PointGrid&)>& visit) const {
  if (scattered.empty()) return visit(grid);
  PointGrid single(grid.dimension);
  for (const Point& centre : scattered) {
    for (int axis = 0; axis < grid.dimension; ++axis) single.axes[axis].assign(1, centre[axis]);
    visit(single);
  }
}

Canvas::Canvas(const Scene& scene, int across)
    : scene_(scene), domain_(scene.snapshot.domain), slice_{across} {
  if (is_slice()) slice_.at = most_striking_point(scene.snapshot, scene.ranks)[across];
  const auto [first, second] = slice_.axes();
  shown_ = {{domain_.low[first], domain_.low[second]}, {domain_.high[first], domain_.high[second]}};
  for (const int k : {0, 1})
    size_[k] = std::max(static_cast<int>(kPixels * (shown_.length(k) / shown_.max_length())), kMinPixels);
  for (std::size_t number = 0; const ElementSnapshot* leaf : scene.snapshot.leaves()) {
    if (scene.snapshot.mappings) {
      tiles.push_back({leaf, number});
    } else if (slice_.cuts(leaf->box, domain_)) {
      cover_box(tiles.emplace_back(Tile{leaf, number}));
    }
    ++number;
  }
  if (scene.snapshot.mappings) cover_mesh();
  std::erase_if(tiles, [](const Tile& tile) { return tile.pixels.empty(); });
}

const Canvas& Canvas::of(const Scene& scene, int across) {
  if (!scene.canvases[across]) scene.canvases[across] = std::make_shared<Canvas>(scene, across);
  return *scene.canvases[across];
}

void Canvas::cover_box(Tile& tile) const {
  std::array<int, 2> first{}, end{};
  for (const int k : {0, 1}) {
    const int axis = slice_.axes()[k];
    const double width = domain_.length(axis) / size_[k];
    const double from = tile.leaf->box.low[axis] - domain_.low[axis];
    const double to = tile.leaf->box.high[axis] - domain_.low[axis];
    first[k] = static_cast<int>(std::ceil(from / width - 0.5));
    for (end[k] = first[k]; end[k] < std::ceil(to / width - 0.5); ++end[k])
      tile.grid.axes[axis].push_back(2 * ((end[k] + 0.5) * width - from) / (to - from) - 1);
  }
  if (is_slice())
    tile.grid.axes[slice_.axis] = {tile.leaf->xi(Point({slice_.at, slice_.at, slice_.at}, 3))[slice_.axis]};
  for (int row = first[1]; row < end[1]; ++row) {
    for (int column = first[0]; column < end[0]; ++column) tile.pixels.push_back(pixel(column, row));
  }
}

std::vector<std::optional<BlockPoint>> Canvas::locate_row(int row) const {
  std::vector<std::optional<BlockPoint>> points(size_[0]);
  const auto locate = [&](int column, int near) {
    const Point in_plane = shown_.at({(column + 0.5) / size_[0], (row + 0.5) / size_[1], 0});
    Point centre = domain_.low;
    if (is_slice()) centre[slice_.axis] = slice_.at;
    for (const int k : {0, 1}) centre[slice_.axes()[k]] = in_plane[k];
    points[column] = scene_.snapshot.mappings->locate(centre, Mappings::kSlackOfRounding, points[near]);
  };
  locate(0, 0);
  for (int first = 0; first + 1 < size_[0]; first += kPixelsInterpolated) {
    const int last = std::min(first + kPixelsInterpolated, size_[0] - 1);
    locate(last, first);
    const std::optional<BlockPoint>&from = points[first], &to = points[last];
    for (int column = first + 1; column < last; ++column) {
      if (from && to && from->block == to->block) {
        const double fraction = static_cast<double>(column - first) / (last - first);
        points[column] = {from->block,
                          Box{from->fractions, to->fractions}.at({fraction, fraction, fraction})};
      } else {
        locate(column, column - 1);
      }
    }
  }
  return points;
}

void Canvas::cover_mesh() {
  std::unordered_map<const ElementSnapshot*, Tile*> of_leaf;
  for (Tile& tile : tiles) of_leaf[tile.leaf] = &tile;
  const LeafIndex index(scene_.snapshot);
  std::vector<const ElementSnapshot*> found;
  for (int row = 0; row < size_[1]; ++row) {
    const std::vector<std::optional<BlockPoint>> points = locate_row(row);
    for (int column = 0; column < size_[0]; ++column) {
      if (!points[column]) continue;
      const Point at = on_chart(*points[column]);
      index.find({at, at}, found);
      if (found.empty()) continue;
      Tile& tile = *of_leaf[std::ranges::max(found, {},
                                             [](const ElementSnapshot* leaf) { return leaf_order(*leaf); })];
      tile.pixels.push_back(pixel(column, row));
      tile.scattered.push_back(tile.leaf->xi(at));
    }
  }
}

std::vector<double> Canvas::by_leaf(
    const std::function<double(const ElementSnapshot&, std::size_t)>& value) const {
  std::vector<double> values;
  for (const Tile& tile : tiles)
    values.insert(values.end(), tile.pixels.size(), value(*tile.leaf, tile.number));
  return values;
}

void Canvas::lighten_edges(Plot& plot) const {
  std::vector<Colour>& colours = plot.map->image.pixels;
  std::vector<const Tile*> owners(colours.size() + size_[0]);  // with a row below the image
  std::vector<int> edges;
  for (const Tile& tile : tiles) {
    for (const int at : tile.pixels) owners[at] = &tile;
    edges.clear();
    std::ranges::copy_if(tile.pixels, std::back_inserter(edges), [&](int at) {
      return at % size_[0] == 0 || owners[at - 1] != &tile || owners[at + size_[0]] != &tile;
    });
    if (static_cast<double>(edges.size()) > kMaxFractionOfEdges * static_cast<double>(tile.pixels.size()))
      continue;
    for (const int at : edges) {
      for (std::uint8_t& channel : colours[at]) channel = static_cast<std::uint8_t>((channel + 255) / 2);
    }
  }
}

Plot Canvas::own_plot(const std::string& title, const Plot::Axis& colours,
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
    for (const int at : tile.pixels)
      map.image.pixels[at] = colour_at(flat ? 0.5 : (warp(values[k++]) - from) / span);
  }
  const std::string plane =
      is_slice() ? fmt::format(" on {} = {:.4g}", kAxisNames[slice_.axis], slice_.at) : "";
  const auto [first, second] = slice_.axes();
  return {.title = scene_.title(title + plane),
          .x = {kAxisNames[first]},
          .y = {kAxisNames[second]},
          .map = std::move(map)};
}

/// White is the largest colour, so a minimum combines the pixels.
void Canvas::join(Plot& plot) const {
  std::vector<Colour>& pixels = plot.map->image.pixels;
  scene_.ranks.min({reinterpret_cast<std::uint8_t*>(pixels.data()), pixels.size() * sizeof(Colour)});
  if (scene_.ranks.rank() > 0) plot.map.reset();
}

Plot Canvas::plot(const std::string& title, const Plot::Axis& colours,
                  const std::vector<double>& values) const {
  Plot whole = own_plot(title, colours, values);
  join(whole);
  return whole;
}

}  // namespace coppice
