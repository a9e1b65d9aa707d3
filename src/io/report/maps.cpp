#include "io/report/maps.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "physics/equations.hpp"
#include "results/exact_error.hpp"

namespace coppice {
namespace {

/// Along the longer side: half as many again as a screen shows.
constexpr int kPixels = 846;
constexpr int kLeastPixels = 64;
/// A leaf that has fewer pixels along a side gets no edges.
constexpr std::size_t kPixelsForEdges = 4;
/// Of the greatest error, for the logarithmic colours.
constexpr double kLeastShown = 1e-6;

/// The pixels of the domain, and which of them lie in each leaf.
class Canvas {
 public:
  /// The pixels along one axis whose centres lie in a leaf.
  struct Span {
    int first;
    std::vector<double> centres;  ///< in its reference coordinate
  };

  explicit Canvas(const Snapshot& snapshot)
      : leaves(snapshot.leaves()), hull_(hull_of(leaves)), time_(snapshot.time) {
    const double longest = std::max(hull_.right - hull_.left, hull_.top - hull_.bottom);
    const auto pixels_for = [&](double length) {
      return std::max(static_cast<int>(kPixels * (length / longest)), kLeastPixels);
    };
    width_ = pixels_for(hull_.right - hull_.left), height_ = pixels_for(hull_.top - hull_.bottom);
  }

  [[nodiscard]] Span columns(const ElementSnapshot& leaf) const {
    return span_of(leaf.left - hull_.left, leaf.right - hull_.left, (hull_.right - hull_.left) / width_);
  }
  [[nodiscard]] Span rows(const ElementSnapshot& leaf) const {
    return span_of(leaf.bottom - hull_.bottom, leaf.top - hull_.bottom, (hull_.top - hull_.bottom) / height_);
  }
  [[nodiscard]] std::vector<double> blank() const {
    return std::vector<double>(static_cast<std::size_t>(width_) * height_, NAN);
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
    std::vector<double> values = blank();
    for (std::size_t k = 0; const ElementSnapshot* leaf : leaves)
      for_each_pixel(columns(*leaf), rows(*leaf),
                     [&values, own = value(k++)](int pixel, int, int) { values[pixel] = own; });
    return values;
  }

  [[nodiscard]] Plot plot(const std::string& title, const Plot::Axis& colours,
                          const std::vector<double>& values) const {
    Plot::Map map{{width_, height_},
                  {{{hull_.left, hull_.bottom}, {hull_.right, hull_.top}}},
                  colours,
                  HUGE_VAL,
                  -HUGE_VAL};
    for (const double value : values) {
      if (std::isfinite(value)) map.low = std::min(map.low, value), map.high = std::max(map.high, value);
    }
    if (map.low > map.high || (colours.logarithmic && map.high <= 0)) map.low = map.high = 1;
    if (colours.logarithmic) map.low = std::max(map.low, kLeastShown * map.high);
    const auto warp = [&](double value) {
      return colours.logarithmic ? std::log(std::max(value, map.low)) : value;
    };
    // Rounding must not show as a pattern.
    const bool flat = map.high - map.low <= kLeastShown * std::abs(map.high);
    for (const double value : values)
      map.image.pixels.push_back(
          colour_at(flat ? 0.5 : (warp(value) - warp(map.low)) / (warp(map.high) - warp(map.low))));
    return {.title = fmt::format("{} at t = {:.6g}", title, time_),
            .x = {"x"},
            .y = {"y"},
            .map = std::move(map)};
  }

  const std::vector<const ElementSnapshot*> leaves;

 private:
  static Span span_of(double from, double to, double pixel) {
    Span span{static_cast<int>(std::ceil(from / pixel - 0.5)), {}};
    for (int k = span.first; k < std::ceil(to / pixel - 0.5); ++k)
      span.centres.push_back(2 * ((k + 0.5) * pixel - from) / (to - from) - 1);
    return span;
  }

  Box hull_;
  double time_;
  int width_ = 0;
  int height_ = 0;
};

}  // namespace

std::vector<Plot> solution_maps(const Snapshot& snapshot, const Problem& problem) {
  const std::vector<std::string>& names = primitive_names(*problem.equation);
  const Canvas canvas(snapshot);
  std::vector fields(names.size(), canvas.blank());
  std::vector<double> states;
  for (const ElementSnapshot* leaf : canvas.leaves) {
    const Canvas::Span columns = canvas.columns(*leaf);
    const Canvas::Span rows = canvas.rows(*leaf);
    leaf->evaluate(columns.centres, rows.centres, states);
    double* state = states.data();
    canvas.for_each_pixel(columns, rows, [&](int pixel, int, int) {
      to_primitive(*problem.equation, state, state);
      for (std::vector<double>& field : fields) field[pixel] = *state++;
    });
  }
  std::vector<Plot> plots(names.size());
  for (std::size_t v = 0; v < names.size(); ++v) plots[v] = canvas.plot(names[v], {names[v]}, fields[v]);
  return plots;
}

Plot level_map(const Snapshot& snapshot) {
  const Canvas canvas(snapshot);
  Plot plot = canvas.plot("The leaves", {.label = "level", .whole = true},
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
  return plot;
}

std::vector<Plot> estimate_maps(const Snapshot& snapshot, const Problem& problem) {
  const Canvas canvas(snapshot);
  const Plot::Axis colours{"L2 norm on a leaf", true};
  std::vector plots{canvas.plot("Estimate in space", colours, canvas.by_leaf([&](std::size_t k) {
    return canvas.leaves[k]->estimate_space;
  }))};
  const ExactError error(snapshot, problem);
  if (!problem.exact.empty())
    plots.push_back(canvas.plot("True error", colours,
                                canvas.by_leaf([&](std::size_t k) { return error.on(*canvas.leaves[k]); })));
  return plots;
}

Plot measured_error_map(const Snapshot& snapshot, const Problem& problem, const Difference& error) {
  const Canvas canvas(snapshot);
  return canvas.plot(fmt::format("Where the error in {} lies", conserved_names(*problem.equation)[0]),
                     {"root mean square on a leaf", true}, canvas.by_leaf([&](std::size_t k) {
                       return error.by_leaf[k] / std::sqrt(canvas.leaves[k]->box().volume());
                     }));
}

}  // namespace coppice
