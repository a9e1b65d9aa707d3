#include "io/report/pictures.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "io/report/snapshot_plots.hpp"
#include "io/text/text.hpp"
#include "results/exact_error.hpp"

namespace coppice {
namespace {

using Style = Plot::Style;
/// A curve needs about `kMinPoints` points to look smooth, and is thinned to about `kMaxPoints`.
constexpr int kMinPoints = 400;
constexpr std::size_t kMaxPoints = 4000;
constexpr int kLowHeight = 240;
constexpr int kErrorHeight = 300;

/// Adds point number `index` of `total` points to a curve. A long curve is divided into groups of points, and
/// only the lowest and the highest point of each group are kept. That bounds its size and loses no peak.
void add_thinned(std::vector<Plot::Point>& points, const Plot::Point& point, std::size_t index,
                 std::size_t total) {
  const std::size_t group = 2 * total / kMaxPoints;
  points.push_back(point);
  if (group < 3 || (index + 1) % group != 0) return;
  const auto first = points.end() - static_cast<std::ptrdiff_t>(group);
  const auto [low, high] =
      std::minmax_element(first, points.end(), [](const auto& a, const auto& b) { return a[1] < b[1]; });
  const std::array kept{*std::min(low, high), *std::max(low, high)};
  points.erase(std::copy(kept.begin(), kept.end(), first), points.end());
}

/// Fills the series of a plot with one constant value on each leaf. `values(leaf, index)` gives that value
/// for each series. Small values are raised, so that the logarithmic axis spans at most twelve decades.
template <class Values>
void add_stairs(Plot& plot, const Snapshot& snapshot, Values values) {
  double highest = 0;
  const auto leaves = snapshot.leaves();
  for (std::size_t index = 0; index < leaves.size(); ++index) {
    const ElementSnapshot& leaf = *leaves[index];
    const auto heights = values(leaf, index);
    for (std::size_t k = 0; k < heights.size(); ++k) {
      add_thinned(plot.series[k].points, {leaf.box.low.x, heights[k]}, 2 * index, 2 * leaves.size());
      add_thinned(plot.series[k].points, {leaf.box.high.x, heights[k]}, 2 * index + 1, 2 * leaves.size());
      highest = std::max(highest, heights[k]);
    }
  }
  for (Plot::Series& series : plot.series) {
    for (Plot::Point& point : series.points) point[1] = std::max(point[1], 1e-12 * highest);
  }
}

template <class Value>
Plot::Series over_steps(const History& history, const std::string& label, Value value) {
  Plot::Series series{label, history.samples.size() < 30 ? Style::marked_line : Style::line};
  for (const History::Sample& sample : history.samples)
    series.points.push_back({sample.step.time, static_cast<double>(value(sample))});
  return series;
}

std::size_t depth_of(const History& history) {
  std::size_t depth = 0;
  for (const History::Sample& sample : history.samples) {
    depth = std::max(depth, sample.step.active.size());
    for (const Zone& zone : sample.zones) depth = std::max<std::size_t>(depth, zone.level + 1);
  }
  return depth;
}

int height_of_legend(std::size_t rows) { return 60 + 18 * static_cast<int>(rows); }

/// The colours go from light for the coarsest level to dark for the finest.
std::string level_colour(std::size_t level, std::size_t depth) {
  const double s = static_cast<double>(level) / static_cast<double>(std::max<std::size_t>(depth, 2) - 1);
  const auto channel = [&](double light, double middle, double dark) {
    return std::lround(s < 0.5 ? std::lerp(light, middle, 2 * s) : std::lerp(middle, dark, 2 * s - 1));
  };
  return fmt::format("#{:02x}{:02x}{:02x}", channel(222, 65, 12), channel(235, 174, 44),
                     channel(200, 190, 132));
}

std::vector<Plot> solution_curves(const Scene& scene) {
  const Snapshot& snapshot = scene.snapshot;
  const Problem& problem = scene.problem;
  const std::vector<std::string>& names = primitive_names(*problem.equation);

  const int height = names.size() > 1 ? kLowHeight : 320;
  std::vector<Plot> plots = transformed(names, [&](const std::string& name) {
    return Plot{scene.title(name), {"x"}, {name}, {{"computed"}, {"exact", Style::dashed}}, height};
  });
  const auto leaves = snapshot.leaves();
  std::vector<double> states;
  const int degree = snapshot.elements.back().degree;
  const int smooth = std::max(2 * degree + 1, kMinPoints / static_cast<int>(leaves.size()));
  const std::vector<double> samples = equidistant(leaves.size() > kMaxPoints ? degree + 1 : smooth);
  const std::size_t total = samples.size() * leaves.size();
  std::size_t index = 0;
  for (const ElementSnapshot* leaf : leaves) {
    scene.primitives(*leaf, PointGrid(1, samples), states);
    for (auto value = states.begin(); const double xi : samples) {
      const double x = leaf->x(xi);
      for (std::size_t v = 0; v < names.size(); ++v) {
        add_thinned(plots[v].series[0].points, {x, *value++}, index, total);
        if (problem.exact.empty()) continue;
        add_thinned(plots[v].series[1].points, {x, problem.exact[v](x, snapshot.time)}, index, total);
      }
      ++index;
    }
  }
  return plots;
}

/// Draws all elements, with one row for each level, and coloured by their state.
Plot hierarchy_plot(const Scene& scene) {
  const Snapshot& snapshot = scene.snapshot;
  const int depth = snapshot.elements.back().level + 1;
  Plot plot{scene.title("Elements"), {"x"}, {.label = "level", .whole = true}};
  plot.series = {{"frozen", Style::boxes, {}, "#56b4e9"},
                 {"twig", Style::boxes, {}, "#e69f00"},
                 {"leaf", Style::boxes, {}, "#009e73"}};
  plot.height = std::max(110 + 22 * depth, 150);
  const double length = snapshot.domain.length();
  for (const ElementSnapshot& element : snapshot.elements) {
    // Elements too small to tell apart are drawn as one box.
    const double gap = element.box.length() > length / 250 ? length / 1500 : 0;
    std::vector<Plot::Point>& corners = plot.series[static_cast<std::size_t>(element.state)].points;
    const Plot::Point start{element.box.low.x + gap, element.level + 0.6};
    const Plot::Point end{element.box.high.x - gap, element.level + 1.4};
    if (!corners.empty() && corners.back() == Plot::Point{start[0], end[1]}) {
      corners.back() = end;
    } else {
      corners.insert(corners.end(), {start, end});
    }
  }
  return plot;
}

/// Draws the finest level at each point of the x-t plane.
Plot level_diagram(const History& history) {
  const std::size_t depth = depth_of(history);
  Plot plot{"The finest level at each place and time", {"x"}, {"t"}};
  plot.height = std::max(plot.height, height_of_legend(depth));
  for (std::size_t l = 0; l < depth; ++l)
    plot.series.push_back({fmt::format("level {}", l + 1), Style::boxes, {}, level_colour(l, depth)});
  double from = 0;
  for (const History::Sample& sample : history.samples) {
    const std::size_t stride = 1 + sample.zones.size() / 200;
    for (std::size_t k = 0; k < sample.zones.size(); k += stride) {
      const Zone& zone = sample.zones[k];
      std::vector<Plot::Point>& corners = plot.series[zone.level].points;
      corners.insert(corners.end(), {{zone.left, from}, {zone.right, sample.step.time}});
    }
    from = sample.step.time;
  }
  return plot;
}

std::vector<Plot> level_diagrams(const Scene& scene, const History& history) {
  return {hierarchy_plot(scene), level_diagram(history)};
}

std::vector<Plot> estimate_curves(const Scene& scene) {
  Plot plot{scene.title("Error of each leaf"), {"x"}, {"L2 norm", true}, {}, kErrorHeight};
  plot.series = {{"estimate in space"}, {"estimate in time"}, {"true error", Style::line, {}, "#000000"}};
  const ExactError error(scene.snapshot, scene.problem);
  add_stairs(plot, scene.snapshot, [&](const ElementSnapshot& leaf, std::size_t) {
    return std::array{leaf.estimate_space, leaf.estimate_time,
                      scene.problem.exact.empty() ? NAN : error.on(leaf)};
  });
  return {plot};
}

/// Also draws the constant error that would just meet the tolerance.
Plot measured_error_curves(const Scene& scene, const Difference& error, double tolerance) {
  const Problem& problem = scene.problem;
  const std::string subject =
      fmt::format("Where the error in {} lies", conserved_names(*problem.equation)[0]);
  Plot plot{scene.title(subject), {"x"}, {"root mean square on a leaf", true}, {}, kErrorHeight};
  plot.series = {{"measured"},
                 {"true error", Style::dashed, {}, "#000000"},
                 {"tolerance / √length", Style::dashed, {}, "#d55e00"}};
  const ExactError exact(scene.snapshot, problem);
  add_stairs(plot, scene.snapshot, [&](const ElementSnapshot& leaf, std::size_t index) {
    const double root = std::sqrt(leaf.box.volume());
    return std::array{error.by_leaf[index] / root, problem.exact.empty() ? NAN : exact.on(leaf) / root};
  });
  const double even = tolerance / std::sqrt(problem.domain.length());
  plot.series.back().points = {{problem.domain.low.x, even}, {problem.domain.high.x, even}};
  return plot;
}

}  // namespace

const SnapshotPlots kCurvePlots{solution_curves, level_diagrams, estimate_curves, measured_error_curves};

std::vector<Plot> step_plots(const History& history) {
  using Sample = History::Sample;
  Plot active{"Active elements", {"t"}, {.label = "elements", .whole = true}};
  const std::size_t depth = depth_of(history);
  active.height = std::max(kLowHeight, height_of_legend(depth));
  for (std::size_t l = 0; l < depth; ++l) {
    active.series.push_back(over_steps(history, fmt::format("level {}", l + 1), [&](const Sample& s) {
      return l < s.step.active.size() ? s.step.active[l] : 0;
    }));
  }
  Plot size{"Step size", {"t"}, {"size", true}, {}, kLowHeight};
  size.series = {over_steps(history, "", [](const Sample& s) { return s.step.size; })};
  Plot cycles{
      "Cycles, or sweeps on a single mesh", {"t"}, {.label = "per step", .whole = true}, {}, kLowHeight};
  cycles.series = {over_steps(history, "", [](const Sample& s) { return s.step.cycles; })};
  Plot estimates{"Estimates over all leaves", {"t"}, {"L2 norm", true}, {}, kLowHeight};
  estimates.series = {over_steps(history, "in space", [](const Sample& s) { return s.step.estimate_space; }),
                      over_steps(history, "in time", [](const Sample& s) { return s.step.estimate_time; })};
  return {size, cycles, active, estimates};
}

Plot balance_plot(const History& history, const Equation& equation) {
  Plot plot{
      "Change of each total that no boundary or source explains", {"t"}, {"relative", true}, {}, kLowHeight};
  const std::vector<std::string>& names = conserved_names(equation);
  for (std::size_t c = 0; c < names.size(); ++c) {
    plot.series.push_back(over_steps(history, names[c], [&](const History::Sample& s) {
      return std::max(s.relative_imbalance[c], 1e-17);
    }));
  }
  return plot;
}

}  // namespace coppice
