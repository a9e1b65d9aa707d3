#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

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

  enum class Style { line, dashed, marked_line, markers, boxes };

  struct Series {
    std::string label{};  ///< empty for none in the legend
    Style style = Style::line;
    std::vector<Point> points{};  ///< for boxes, pairs of opposite corners
    std::string colour{};         ///< empty for the next of the palette
  };

  /// A picture that fills the axes, and what its colours stand for.
  struct Map {
    /// Of the picture, in the units of `height`.
    [[nodiscard]] std::array<double, 2> size() const;

    Image image;
    std::array<Point, 2> corners;  ///< the lower left and the upper right
    Axis colours;
    double low = 0;
    double high = 0;
  };

  std::string title{};
  Axis x{};
  Axis y{};
  std::vector<Series> series{};
  int height = 380;
  std::optional<Map> map{};  ///< with the same scale on both axes

  [[nodiscard]] std::string to_svg() const;
};

/// Several charts above each other, as one picture.
std::string stack_plots(const std::vector<Plot>& plots);

}  // namespace coppice
