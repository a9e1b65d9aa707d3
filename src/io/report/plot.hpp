#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "geometry/box.hpp"
#include "io/report/image.hpp"

namespace coppice {

/// A chart with lines, markers and filled boxes. Points that are not finite, or not positive on a logarithmic
/// axis, are left out.
struct Plot {
  using Point = std::array<double, 2>;

  struct Axis {
    std::string label{};
    bool logarithmic = false;
    bool whole = false;  ///< ticks only at whole numbers
  };

  enum class Style { line, dashed, marked_line, boxes };

  struct Series {
    std::string label{};  ///< a series without a label is not in the legend
    Style style = Style::line;
    std::vector<Point> points{};  ///< for boxes, pairs of opposite corners
    std::string colour{};         ///< if empty, the next colour of the palette is used
  };

  /// A picture that fills the axes, and what its colours stand for.
  struct Map {
    /// The width and the height of the picture on the page, in the units of Plot::height.
    [[nodiscard]] std::array<double, 2> size() const;

    Image image;
    Box region;  ///< the rectangle that the image covers
    Axis colours;
    double low = 0;
    double high = 0;
  };

  std::string title{};
  Axis x{};
  Axis y{};
  std::vector<Series> series{};
  int height = 380;
  std::optional<Map> map{};  ///< replaces the series, and has the same scale on both axes

  [[nodiscard]] std::string to_svg() const;
};

/// Draws several charts above each other as one SVG picture.
std::string stack_plots(const std::vector<Plot>& plots);

}  // namespace coppice
