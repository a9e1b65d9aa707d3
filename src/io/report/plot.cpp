#include "io/report/plot.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "io/text/text.hpp"

namespace coppice {
namespace {

constexpr int kWidth = 860;
constexpr double kPlotLeft = 76;
constexpr double kPlotRight = 640;
constexpr double kPlotTop = 34;
constexpr double kBelow = 48;
// These are Okabe and Ito's colours, which colour-blind readers can tell apart, and three of Tol's.
constexpr std::array kPalette{"#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00",
                              "#56b4e9", "#000000", "#882255", "#999933", "#332288"};

/// Maps the values along one axis to pixels, and chooses the ticks.
class Scale {
 public:
  Scale(const Plot::Axis& axis, double from, double to) : axis_(axis), from_(from), to_(to) {}

  [[nodiscard]] bool shows(double value) const {
    return std::abs(value) < 1e300 && (!axis_.logarithmic || value > 0);
  }

  void include(double value) {
    low_ = std::min(low_, warp(value));
    high_ = std::max(high_, warp(value));
  }

  void finish(double margin) {
    if (low_ > high_) low_ = high_ = 0;
    if (axis_.logarithmic) low_ = std::max(low_, high_ - 24);
    const double reach = std::max(std::abs(low_), std::abs(high_));
    const bool flat = high_ - low_ <= 1e-6 * reach || reach < 1e-290;
    const double pad =
        flat ? (axis_.logarithmic || reach < 1e-290 ? 0.5 : 0.1 * reach) : margin * (high_ - low_);
    low_ -= pad;
    high_ += pad;
  }

  [[nodiscard]] double operator()(double value) const {
    return std::lerp(from_, to_, std::max((warp(value) - low_) / (high_ - low_), 0.0));
  }

  [[nodiscard]] std::vector<double> ticks() const {
    if (!axis_.logarithmic) return even_ticks(low_, high_, axis_.whole);
    if (high_ - low_ < 0.6) return even_ticks(std::pow(10, low_), std::pow(10, high_), false);
    std::vector<double> values;
    const int stride = 1 + static_cast<int>(high_ - low_) / 9;
    for (auto decade = static_cast<int>(std::floor(low_)); decade <= high_; ++decade) {
      for (const double digit : {1, 2, 5}) {
        const double value = digit * std::pow(10, decade);
        const bool wanted = decade % stride == 0 && (digit == 1 || high_ - low_ < 2.5);
        if (wanted && warp(value) >= low_ && warp(value) <= high_) values.push_back(value);
      }
    }
    return values;
  }

 private:
  [[nodiscard]] double warp(double value) const { return axis_.logarithmic ? std::log10(value) : value; }

  static std::vector<double> even_ticks(double low, double high, bool whole) {
    const double rough = (high - low) / 7;
    const double decade = std::pow(10, std::floor(std::log10(rough)));
    const int multiple = rough > 5 * decade ? 10 : rough > 2 * decade ? 5 : 2;
    const double step = std::max(decade * multiple, whole ? 1.0 : 0.0);
    std::vector<double> values;
    for (auto k = std::llround(std::ceil(low / step - 1e-9)); static_cast<double>(k) <= high / step + 1e-9;
         ++k)
      values.push_back(k == 0 ? 0 : static_cast<double>(k) * step);  // never -0

    return values;
  }

  const Plot::Axis& axis_;
  double from_;
  double to_;
  double low_ = HUGE_VAL;
  double high_ = -HUGE_VAL;
};

std::string text_at(double x, double y, const char* anchor, const std::string& text,
                    const std::string& more = "") {
  return fmt::format("<text x=\"{:.1f}\" y=\"{:.1f}\" text-anchor=\"{}\"{}>{}</text>\n", x, y, anchor, more,
                     escape_markup(text));
}

std::string upright_text_at(double x, double y, const std::string& text) {
  return text_at(-y, x, "middle", text, " transform=\"rotate(-90)\"");
}

std::string draw_axes(const Plot& plot, const Scale& x, const Scale& y, double right, double bottom) {
  std::string grid;
  std::string labels;
  for (const double tick : x.ticks()) {
    grid += fmt::format("M{:.1f} {}V{}", x(tick), kPlotTop, bottom);
    labels += text_at(x(tick), bottom + 17, "middle", fmt::format("{:.6g}", tick));
  }
  for (const double tick : y.ticks()) {
    grid += fmt::format("M{} {:.1f}H{}", kPlotLeft, y(tick), right);
    labels += text_at(kPlotLeft - 6, y(tick) + 4, "end", fmt::format("{:.6g}", tick));
  }
  return fmt::format(
             "<path d=\"{}\" stroke=\"#e4e4e4\"/>\n<path d=\"M{} {}H{}V{}H{}Z\" fill=\"none\" "
             "stroke=\"#666\"/>\n",
             grid, kPlotLeft, kPlotTop, right, bottom, kPlotLeft) +
         labels +
         text_at(kPlotLeft, kPlotTop - 12, "start", plot.title, " font-weight=\"bold\" font-size=\"14\"") +
         text_at((kPlotLeft + right) / 2, bottom + 37, "middle", plot.x.label) +
         upright_text_at(16, (kPlotTop + bottom) / 2, plot.y.label);
}

/// Draws one series, whose `points` are in pixels.
std::string draw(Plot::Style style, const std::vector<Plot::Point>& points, const std::string& colour) {
  std::string path;
  if (style == Plot::Style::boxes) {
    for (std::size_t k = 0; k + 1 < points.size(); k += 2) {
      const auto [left, right] = std::minmax(points[k][0], points[k + 1][0]);
      path += fmt::format("M{:.2f} {:.1f}H{:.2f}V{:.1f}H{:.2f}Z", left, points[k][1],
                          std::max(right, left + 0.4), points[k + 1][1], left);
    }
    return fmt::format("<path d=\"{}\" fill=\"{}\"/>\n", path, colour);
  }
  std::string svg;
  std::string previous;
  for (const auto& [x, y] : points) {
    const std::string position = fmt::format("{:.1f} {:.1f}", x, y);
    if (position == previous) continue;
    path += (previous.empty() ? "M" : "L") + position;
    previous = position;
    if (style != Plot::Style::marked_line) continue;
    svg += fmt::format("<circle cx=\"{:.1f}\" cy=\"{:.1f}\" r=\"{}\" fill=\"{}\"/>", x, y,
                       points.size() > 60 ? 1.8 : 3.2, colour);
  }
  return svg + fmt::format(
                   "<path d=\"{}\" fill=\"none\" stroke=\"{}\" stroke-width=\"1.5\" "
                   "stroke-linejoin=\"round\"{}/>\n",
                   path, colour, style == Plot::Style::dashed ? " stroke-dasharray=\"5 4\"" : "");
}

std::string draw_legend_entry(const Plot::Series& series, const std::string& colour, int row) {
  const double y = kPlotTop + 8 + 18 * row;
  const double half = series.style == Plot::Style::boxes ? 5 : 0;
  const double font_size = std::min(12.0, 320 / static_cast<double>(series.label.size()));
  return draw(series.style, {{kPlotRight + 12, y - half}, {kPlotRight + 32, y + half}}, colour) +
         text_at(kPlotRight + 40, y + 4, "start", series.label,
                 fmt::format(" font-size=\"{:.3g}\"", font_size));
}

std::string open_svg(int height) {
  return fmt::format(
      "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 {0} {1}\" width=\"{0}\" height=\"{1}\" "
      "font-family=\"sans-serif\" font-size=\"12\">\n<rect width=\"{0}\" height=\"{1}\" fill=\"white\"/>\n",
      kWidth, height);
}

std::string draw_image(const Image& image, double left, double width, double height) {
  return fmt::format(
      "<image x=\"{}\" y=\"{}\" width=\"{:.1f}\" height=\"{:.1f}\" preserveAspectRatio=\"none\" "
      "href=\"{}\"/>\n",
      left, kPlotTop, width, height, image.to_uri());
}

std::string draw_map(const Plot& plot) {
  constexpr int kShades = 64;
  const Plot::Map& map = *plot.map;
  const auto [width, height] = map.size();
  Scale to_x(plot.x, kPlotLeft, kPlotLeft + width);
  Scale to_y(plot.y, kPlotTop + height, kPlotTop);
  Scale to_bar(map.colours, kPlotTop + height, kPlotTop);
  for (const Point& corner : {map.region.low, map.region.high})
    to_x.include(corner.x), to_y.include(corner.y);
  to_bar.include(map.low), to_bar.include(map.high);
  for (Scale* scale : {&to_x, &to_y, &to_bar}) scale->finish(0);

  const double bar = kPlotLeft + width + 24;
  Image shades{1, kShades};
  for (int k = 0; k < kShades; ++k) shades.pixels.push_back(colour_at(1 - (k + 0.5) / kShades));
  std::string svg = open_svg(static_cast<int>(kPlotTop + height + kBelow)) +
                    draw_axes(plot, to_x, to_y, kPlotLeft + width, kPlotTop + height) +
                    draw_image(map.image, kPlotLeft, width, height) + draw_image(shades, bar, 16, height);
  for (const double tick : to_bar.ticks())
    svg += text_at(bar + 22, to_bar(tick) + 4, "start", fmt::format("{:.6g}", tick));
  return svg + upright_text_at(bar + 96, kPlotTop + height / 2, map.colours.label) + "</svg>\n";
}

}  // namespace

std::array<double, 2> Plot::Map::size() const {
  constexpr double kMinSide = 120;  // leaves room for the ticks, however slim the domain is
  const double slope = region.length(1) / region.length(0);
  return {std::max((kPlotRight - kPlotLeft) * std::min(1 / slope, 1.0), kMinSide),
          std::max((kPlotRight - kPlotLeft) * std::min(slope, 1.0), kMinSide)};
}

std::string Plot::to_svg() const {
  if (map) return draw_map(*this);
  Scale to_x(x, kPlotLeft, kPlotRight);
  Scale to_y(y, height - kBelow, kPlotTop);
  std::vector<Series> shown = series;
  for (Series& one : shown) {
    std::erase_if(one.points,
                  [&](const Point& point) { return !to_x.shows(point[0]) || !to_y.shows(point[1]); });
    for (const Point& point : one.points) to_x.include(point[0]), to_y.include(point[1]);
  }
  to_x.finish(x.logarithmic ? 0.04 : 0);
  to_y.finish(0.04);

  std::string svg = open_svg(height) + draw_axes(*this, to_x, to_y, kPlotRight, height - kBelow);
  int row = 0;
  for (std::size_t k = 0; Series & one : shown) {
    const std::string colour = one.colour.empty() ? kPalette[k++ % kPalette.size()] : one.colour;
    for (Point& point : one.points) point = {to_x(point[0]), to_y(point[1])};
    if (!one.points.empty()) svg += draw(one.style, one.points, colour);
    if (!one.label.empty() && !one.points.empty()) svg += draw_legend_entry(one, colour, row++);
  }
  return svg + "</svg>\n";
}

std::string stack_plots(const std::vector<Plot>& plots) {
  std::string body;
  int height = 0;
  for (const Plot& plot : plots) {
    body += fmt::format("<g transform=\"translate(0 {})\">\n{}</g>\n", height, plot.to_svg());
    height += plot.map ? static_cast<int>(kPlotTop + plot.map->size()[1] + kBelow) : plot.height;
  }
  return open_svg(height) + body + "</svg>\n";
}

}  // namespace coppice
