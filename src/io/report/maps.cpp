#include "io/report/maps.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "physics/equations.hpp"
#include "results/exact_error.hpp"
#include "results/shares.hpp"

namespace coppice {
namespace {

/// Along the longer side: half as many again as a screen shows.
constexpr int kPixels = 846;
constexpr int kMinPixels = 64;
/// A leaf that has fewer pixels along a side gets no edges.
constexpr std::size_t kPixelsForEdges = 4;
/// Of the greatest error, for the logarithmic colours.
constexpr double kMinShown = 1e-6;

/// The pixels of the domain, and which of them lie in each leaf of this rank. Their values go leaf by leaf.
class Canvas {
 public:
  /// The pixels along one axis whose centres lie in a leaf.
  struct Span {
    int first;
    std::vector<double> centres;  ///< in its reference coordinate
  };

  Canvas(const Snapshot& snapshot, const Ranks& ranks)
      : leaves(snapshot.leaves()), ranks_(ranks), hull_(hull_of(ranks, leaves)), time_(snapshot.time) {
    const double longest = std::max(hull_.high.x - hull_.low.x, hull_.high.y - hull_.low.y);
    const auto pixels_for = [&](double length) {
      return std::max(static_cast<int>(kPixels * (length / longest)), kMinPixels);
    };
    width_ = pixels_for(hull_.high.x - hull_.low.x), height_ = pixels_for(hull_.high.y - hull_.low.y);
  }

  [[nodiscard]] Span columns(const ElementSnapshot& leaf) const {
    return span_of(leaf.left - hull_.low.x, leaf.right - hull_.low.x, (hull_.high.x - hull_.low.x) / width_);
  }
  [[nodiscard]] Span rows(const ElementSnapshot& leaf) const {
    return span_of(leaf.bottom - hull_.low.y, leaf.top - hull_.low.y, (hull_.high.y - hull_.low.y) / height_);
  }

  /// Calls `visit(pixel, column, row)` for those of a leaf, with x running fastest. The last two count within
  /// the leaf.
  template <class Visit>
  void for_each_pixel(const Span& columns, const Span& rows, Visit visit) const {
    for (int j = 0; j < std::ssize(rows.centres); ++j) {
      for (int i = 0; i < std::ssize(columns.centres); ++i)
        visit((height_ - 1 - rows.first - j) * width_ + columns.first + i, i, j);
    }
  }

  /// `value(index)` gives that of each leaf.
  template <class Value>
  [[nodiscard]] std::vector<double> by_leaf(Value value) const {
    std::vector<double> values;
    for (std::size_t k = 0; const ElementSnapshot* leaf : leaves)
      values.insert(values.end(), columns(*leaf).centres.size() * rows(*leaf).centres.size(), value(k++));
    return values;
  }

  /// With the pixels of this rank alone. The others are white.
  [[nodiscard]] Plot own_plot(const std::string& title, const Plot::Axis& colours,
                              const std::vector<double>& values) const {
    Plot::Map map{{width_, height_},
                  {{{hull_.low.x, hull_.low.y}, {hull_.high.x, hull_.high.y}}},
                  colours,
                  HUGE_VAL,
                  -HUGE_VAL};
    for (const double value : values) {
      if (std::isfinite(value)) map.low = std::min(map.low, value), map.high = std::max(map.high, value);
    }
    map.low = ranks_.min(map.low), map.high = ranks_.max(map.high);
    if (map.low > map.high || (colours.logarithmic && map.high <= 0)) map.low = map.high = 1;
    if (colours.logarithmic) map.low = std::max(map.low, kMinShown * map.high);
    const auto warp = [&](double value) {
      return colours.logarithmic ? std::log(std::max(value, map.low)) : value;
    };
    // Rounding must not show as a pattern.
    const bool flat = map.high - map.low <= kMinShown * std::abs(map.high);
    const double from = warp(map.low);
    const double span = warp(map.high) - from;
    std::vector<Colour>& pixels = map.image.pixels;
    pixels.assign(static_cast<std::size_t>(width_) * height_, colour_at(NAN));
    for (auto value = values.begin(); const ElementSnapshot* leaf : leaves) {
      for_each_pixel(columns(*leaf), rows(*leaf), [&](int pixel, int, int) {
        pixels[pixel] = colour_at(flat ? 0.5 : (warp(*value) - from) / span);
        ++value;
      });
    }
    return {.title = fmt::format("{} at t = {:.6g}", title, time_),
            .x = {"x"},
            .y = {"y"},
            .map = std::move(map)};
  }

  /// Lays the pixels of all ranks over each other, for the first.
  void join(Plot& plot) const {
    std::vector<Colour>& pixels = plot.map->image.pixels;
    ranks_.min({reinterpret_cast<std::uint8_t*>(pixels.data()), pixels.size() * sizeof(Colour)});
    if (ranks_.rank() > 0) plot.map.reset();
  }

  [[nodiscard]] Plot plot(const std::string& title, const Plot::Axis& colours,
                          const std::vector<double>& values) const {
    Plot whole = own_plot(title, colours, values);
    join(whole);
    return whole;
  }

  const std::vector<const ElementSnapshot*> leaves;

 private:
  static Span span_of(double from, double to, double pixel) {
    Span span{static_cast<int>(std::ceil(from / pixel - 0.5)), {}};
    for (int k = span.first; k < std::ceil(to / pixel - 0.5); ++k)
      span.centres.push_back(2 * ((k + 0.5) * pixel - from) / (to - from) - 1);
    return span;
  }

  const Ranks& ranks_;
  Box hull_;
  double time_;
  int width_ = 0;
  int height_ = 0;
};

}  // namespace

std::vector<Plot> solution_maps(const Snapshot& snapshot, const Problem& problem, const Ranks& ranks) {
  const std::vector<std::string>& names = primitive_names(*problem.equation);
  const Canvas canvas(snapshot, ranks);
  std::vector<std::vector<double>> fields(names.size());
  std::vector<double> states;
  for (const ElementSnapshot* leaf : canvas.leaves) {
    const Canvas::Span columns = canvas.columns(*leaf);
    const Canvas::Span rows = canvas.rows(*leaf);
    leaf->evaluate(columns.centres, rows.centres, states);
    double* state = states.data();
    canvas.for_each_pixel(columns, rows, [&](int, int, int) {
      to_primitive(*problem.equation, state, state);
      for (std::vector<double>& field : fields) field.push_back(*state++);
    });
  }
  std::vector<Plot> plots(names.size());
  for (std::size_t v = 0; v < names.size(); ++v) plots[v] = canvas.plot(names[v], {names[v]}, fields[v]);
  return plots;
}

Plot level_map(const Snapshot& snapshot, const Ranks& ranks) {
  const Canvas canvas(snapshot, ranks);
  Plot plot = canvas.own_plot("The leaves", {.label = "level", .whole = true},
                              canvas.by_leaf([&](std::size_t k) { return canvas.leaves[k]->level + 1.0; }));

  for (const ElementSnapshot* leaf : canvas.leaves) {
    const Canvas::Span columns = canvas.columns(*leaf);
    const Canvas::Span rows = canvas.rows(*leaf);
    if (std::min(columns.centres.size(), rows.centres.size()) < kPixelsForEdges) continue;
    canvas.for_each_pixel(columns, rows, [&](int pixel, int column, int row) {
      if (column > 0 && row > 0) return;
      for (std::uint8_t& channel : plot.map->image.pixels[pixel])
        channel = static_cast<std::uint8_t>((channel + 255) / 2);
    });
  }
  canvas.join(plot);
  return plot;
}

std::vector<Plot> estimate_maps(const Snapshot& snapshot, const Problem& problem, const Ranks& ranks) {
  const Canvas canvas(snapshot, ranks);
  const Plot::Axis colours{"L2 norm on a leaf", true};
  std::vector plots{canvas.plot("Estimate in space", colours, canvas.by_leaf([&](std::size_t k) {
    return canvas.leaves[k]->estimate_space;
  }))};
  const ExactError error(snapshot, problem, 0, ranks);
  if (!problem.exact.empty())
    plots.push_back(canvas.plot("True error", colours,
                                canvas.by_leaf([&](std::size_t k) { return error.on(*canvas.leaves[k]); })));
  return plots;
}

Plot measured_error_map(const Snapshot& snapshot, const Problem& problem, const Difference& error,
                        const Ranks& ranks) {
  const Canvas canvas(snapshot, ranks);
  return canvas.plot(fmt::format("Where the error in {} lies", conserved_names(*problem.equation)[0]),
                     {"root mean square on a leaf", true}, canvas.by_leaf([&](std::size_t k) {
                       return error.by_leaf[k] / std::sqrt(canvas.leaves[k]->box().volume());
                     }));
}

}  // namespace coppice
