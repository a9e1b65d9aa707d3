#include "space/shared/find_timeline.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "formula/pieces.hpp"

namespace coppice {
namespace {

/// The max number of pulses and switches that are searched for in a function of the time alone. Where a
/// source depends on space and time jointly, its bounds over the whole domain are wide. Only the window of
/// time in which it acts is then worth finding, and fewer pieces do.
constexpr int kMaxEvents = 1024;
constexpr int kMaxPiecesOfWindow = 32;
/// Switches count as one if they are closer to each other, or to an end of the run, than this fraction of the
/// end time.
constexpr double kSameTime = 1e-13;
/// The number of times, besides the breaks, at which the boundary data are sampled. They are spaced by the
/// golden ratio, so that they do not alias with periodic data.
constexpr int kScaleTimes = 32;
/// The data on a side are sampled at this many points along each of its axes, in one, two and three
/// dimensions.
constexpr std::array kSamplesOnSide{1, 257, 33};

formula::Splitting splitting_of(double end, int max_rough) {
  return {kSameTime * end * kRoundingOfTimes, kRoundingOfTimes / 4, max_rough};
}

/// Adds the ends of these pieces of the run as breaks. Returns the times of the switches among them.
std::vector<double> add_breaks(double end, const std::vector<formula::Piece>& pieces, Timeline& timeline) {
  std::vector<double> switches;
  for (const formula::Piece& piece : pieces) {
    if (piece.span.high < end) timeline.breaks.push_back(piece.span.high);
    const double time = piece.span.middle();
    if (piece.is_switch && kSameTime * end < time && time < (1 - kSameTime) * end) switches.push_back(time);
  }
  timeline.switches.insert(timeline.switches.end(), switches.begin(), switches.end());
  return switches;
}

/// Searches a function for all its pulses and switches, and adds them as add_breaks() does.
std::vector<double> add_events(double end, const std::function<bool(formula::Interval)>& is_rough,
                               Timeline& timeline) {
  const std::vector<formula::Piece> pieces =
      formula::split_thoroughly({0, end}, splitting_of(end, kMaxEvents), is_rough);
  if (!is_complete(pieces)) timeline.is_complete = false;
  return add_breaks(end, pieces, timeline);
}

void add_source(const Problem& problem, const Function& source, double end, Timeline& timeline) {
  const auto roughness = [&](formula::Interval t) { return source.bounds(problem.domain, t).roughness; };
  const auto in_time_alone = [&](formula::Interval t) {
    return formula::Roughness{roughness(t).alone}.in(Function::kTime);
  };
  const auto jointly = [&](formula::Interval t) { return roughness(t).jointly != 0; };
  add_events(end, in_time_alone, timeline);
  add_breaks(end, formula::split({0, end}, splitting_of(end, kMaxPiecesOfWindow), jointly), timeline);
}

/// The functions that give the data of one part of the boundary. A variable with an empty function keeps its
/// initial value.
StateFunction functions_at(const Problem& problem, const Boundary& boundary) {
  StateFunction functions = problem.exact;
  functions.resize(problem.equation->components());
  for (std::size_t v = 0; v < boundary.data.size(); ++v) {
    if (boundary.data[v]) functions[v] = boundary.data[v];
  }
  return functions;
}

/// Adds the jumps that enter at the switches of Dirichlet data, and the size of these data at some times, for
/// one point of a boundary.
void add_values(const InitialState& state, const std::string& name, const BoundaryPoint& at,
                const Boundary& boundary, const std::vector<double>& switches,
                const std::vector<double>& times, Timeline& timeline) {
  const Problem& problem = state.problem;
  const Point& location = at.point;
  Point inside = location;
  for (int axis = 0; axis < inside.dimension; ++axis) inside[axis] -= at.normal[axis] * problem.resolution();
  const StateFunction functions = functions_at(problem, boundary);
  const auto holds = [&](double time) { return &problem.part_at(name, location, time) == &boundary; };
  const auto is_given = [&](int v) { return functions[v] && boundary.kind_of(v) == BoundaryKind::dirichlet; };
  const auto data_at = [&](double time) {
    PointState data{};
    for (int v = 0; v < std::ssize(functions); ++v)
      data[v] = is_given(v) ? functions[v](location, time) : problem.initial[v](location, 0);
    to_conserved(*problem.equation, data.data(), data.data());
    return data;
  };
  for (const double time : switches) {
    const double size = state.entering_jump({inside, time}, at.normal, data_at(time * (1 - kRoundingOfTimes)),
                                            data_at(time * (1 + kRoundingOfTimes)));
    if (size > 0 && std::isfinite(size) && holds(time)) timeline.jumps.push_back({time, location, size});
  }
  std::vector<double> values(times.size());
  const PointState weights = watched_weights(problem);
  for (int v = 0; v < std::ssize(functions); ++v) {
    if (!is_given(v) || weights[v] == 0) continue;
    functions[v](location, times, values.data());
    for (std::size_t k = 0; k < times.size(); ++k) {
      if (std::isfinite(values[k]) && holds(times[k]))
        timeline.boundary_scale = std::max(timeline.boundary_scale, weights[v] * std::abs(values[k]));
    }
  }
}

/// Along a boundary in two or three dimensions, a front that moves is rough at all times. So only what
/// happens on the whole boundary at once counts.
void add_boundary(const InitialState& state, const std::string& name, const Boundary& boundary, double end,
                  Timeline& timeline) {
  const Problem& problem = state.problem;
  if (!boundary.takes_data()) return;
  const Box box = problem.hull_of(name);
  StateFunction functions = functions_at(problem, boundary);
  functions.push_back(boundary.where);
  const std::ptrdiff_t first_break = std::ssize(timeline.breaks);
  const auto is_rough = [&](formula::Interval t) {
    return std::any_of(functions.begin(), functions.end(), [&](const Function& function) {
      const formula::Roughness roughness = function.bounds(box, t).roughness;
      return (problem.dimension() == 1 ? roughness : formula::Roughness{roughness.alone}).in(Function::kTime);
    });
  };
  const std::vector<double> switches = add_events(end, is_rough, timeline);
  if (!boundary.has(BoundaryKind::dirichlet)) return;

  std::vector<double> times(timeline.breaks.begin() + first_break, timeline.breaks.end());
  times.push_back(end);
  for (int k = 0; k < kScaleTimes; ++k) times.push_back(end * std::fmod(k * std::numbers::phi, 1));
  for (const BoundaryPoint& at : problem.points_on(name, kSamplesOnSide[problem.dimension() - 1]))
    add_values(state, name, at, boundary, switches, times, timeline);
}

/// No quadrature can check what the nodes miss of a term that depends on the state. So the steps end wherever
/// a pulse could hide between them.
void add_schedule(const Function& schedule, double end, Timeline& timeline) {
  const auto is_rough = [&](formula::Interval t) { return schedule.roughness({}, t).in(Function::kTime); };
  Timeline own;
  add_events(end, is_rough, own);
  timeline.is_complete = timeline.is_complete && own.is_complete;
  timeline.switches.insert(timeline.switches.end(), own.switches.begin(), own.switches.end());
  // Merge successive pieces for as long as their union is smooth, so that neither they nor the tiny pieces
  // around a switch get steps of their own.
  double start = 0;
  own.breaks.push_back(end);
  for (std::size_t k = 0; k + 1 < own.breaks.size(); ++k) {
    const double margin = kSameTime * end;
    if (own.breaks[k] < start + margin || !is_rough({start + margin, own.breaks[k + 1] - margin})) continue;
    const auto next = std::upper_bound(own.switches.begin(), own.switches.end(), start + margin);
    start = next != own.switches.end() && *next < own.breaks[k + 1] ? *next : own.breaks[k];
    if (start < end - margin) timeline.switches.push_back(start);
  }
}

void put_in_order(std::vector<double>& times, double min_gap) {
  std::ranges::sort(times);
  const auto is_close = [=](double a, double b) { return b - a <= min_gap; };
  times.erase(std::unique(times.begin(), times.end(), is_close), times.end());
}

}  // namespace

Timeline find_timeline(const InitialState& state, double end) {
  Timeline timeline;
  for (const Function& source : state.problem.source) add_source(state.problem, source, end, timeline);
  for (const std::string& name : state.problem.boundary_names()) {
    for (const Boundary& part : state.problem.parts(name)) add_boundary(state, name, part, end, timeline);
  }
  for (const Function& schedule : state.problem.schedules) add_schedule(schedule, end, timeline);
  put_in_order(timeline.breaks, kSameTime * end);
  put_in_order(timeline.switches, kSameTime * end);
  for (Timeline::Jump& jump : timeline.jumps)
    jump.time = *std::prev(std::upper_bound(timeline.switches.begin(), timeline.switches.end(), jump.time));
  std::ranges::sort(timeline.jumps, {}, &Timeline::Jump::time);
  return timeline;
}

}  // namespace coppice
