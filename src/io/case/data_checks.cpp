#include "io/case/data_checks.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "fields/lanes.hpp"
#include "physics/formulas/state_formulas.hpp"
#include "results/point_grid.hpp"

namespace coppice {
namespace {

/// The samples divide each axis into this many intervals, in one, two and three dimensions.
constexpr std::array kSampleIntervals{2000, 64, 16};
/// A coefficient that depends on the time, but not on the state, is sampled at this many later times too.
constexpr int kLaterTimes = 16;
/// A negative value counts as 0 if it is within this fraction of the maximum.
constexpr double kRoundingOfZero = 1e-12;

std::vector<Point> grid_points(const Box& domain, int intervals, double inset) {
  PointGrid grid(domain.dimension());
  for (int axis = 0; axis < domain.dimension(); ++axis) {
    for (int k = 0; k <= intervals; ++k) {
      const double x = std::lerp(domain.low[axis], domain.high[axis], static_cast<double>(k) / intervals);
      grid.axes[axis].push_back(std::clamp(x, domain.low[axis] + inset, domain.high[axis] - inset));
    }
  }
  std::vector<Point> points;
  grid.for_each([&](std::size_t, const Point& point) { points.push_back(point); });
  return points;
}

}  // namespace

DataChecks::DataChecks(const FormulaReader& formulas, const Problem& problem)
    : formulas_(formulas),
      problem_(problem),
      samples_(sample_points(0)),
      inner_samples_(sample_points(problem.resolution())) {}

DataChecks::Samples DataChecks::sample_points(double inset) const {
  const Box& domain = problem_.domain;
  const int intervals = kSampleIntervals[domain.dimension() - 1];
  Samples samples;
  samples.points = problem_.mesh ? problem_.points_within(intervals) : grid_points(domain, intervals, inset);
  PointList list;
  for (std::size_t k = 0; k < (samples.points.size() / kLanes + 1) * kLanes; ++k)
    list.add(samples.points[std::min(k, samples.points.size() - 1)]);
  for (std::size_t k = 0; const Function::Numbers numbers : list.coordinates()) {
    std::vector<Pack>& packs = samples.coordinates[k++];
    packs.resize(numbers.size() / kLanes);
    std::ranges::copy(numbers, lanes(packs.data()));
  }
  return samples;
}

void DataChecks::Samples::evaluate(const Function& function, double t, Pack* values) const {
  Function::Coordinates at;
  for (std::size_t k = 0; k < at.size(); ++k)
    at[k] = {lanes(coordinates[k].data()), coordinates[k].size() * kLanes};
  function(at, t, lanes(values));
}

void DataChecks::require(const std::string& key, double value, Sign sign, Point point, double t,
                         const std::string& state) const {
  const bool finite = std::isfinite(value);
  if (finite && (sign == Sign::any || value > 0 || (value == 0 && sign == Sign::not_negative))) return;
  for (int axis = 0; axis < point.dimension; ++axis) {
    if (std::abs(point[axis]) <= problem_.resolution()) point[axis] = 0;
  }
  const char* wanted = !finite ? "finite" : sign == Sign::positive ? "positive" : "not negative";
  formulas_.p.refuse(key, fmt::format("is {} at {}, t = {:.6g}{}. Change the formula so that it is {} there.",
                                      finite ? fmt::format("{:.6g}", value) : "not finite", to_string(point),
                                      t, state, wanted));
}

void DataChecks::value(const std::string& key, const Function& function, int variable, Point point, double t,
                       bool physical) const {
  if (function) require(key, function(point, t), sign_of(variable, physical), point, t);
}

DataChecks::Sign DataChecks::sign_of(int variable, bool physical) const {
  return physical && std::ranges::count(problem_.equation->traits().positive, variable) > 0 ? Sign::positive
                                                                                            : Sign::any;
}

void DataChecks::require_off_axis(const std::string& key, const Function& function, Sign sign, double t,
                                  const Samples& samples) const {
  if (!function) return;
  std::vector<Pack> values(packs());
  samples.evaluate(function, t, values.data());
  const std::size_t first = problem_.axis_power(problem_.domain.low.x) > 0 ? 1 : 0;
  const std::size_t end = samples.points.size() - (problem_.axis_power(problem_.domain.high.x) > 0 ? 1 : 0);
  for (std::size_t k = first; k < end; ++k) require(key, lanes(values.data())[k], sign, samples.points[k], t);
}

void DataChecks::state(const std::string& key, const StateFunction& functions,
                       const std::vector<std::string>& variables, double t, bool physical) const {
  for (int v = 0; v < std::ssize(functions); ++v)
    require_off_axis(formulas_.key_of(key, variables[v]), functions[v], sign_of(v, physical), t, samples_);
}

/// A negative value that is only the rounding of 0, as that of sin(pi x) at x = 2, is accepted.
void DataChecks::non_negative(const std::string& key) const {
  const std::vector<Pack> u = initial_state();
  for (const int c : problem_.equation->traits().non_negative) {
    const double* values = lanes(&u[c * packs()]);
    const auto [minimum, maximum] = std::minmax_element(values, values + inner_samples_.points.size());
    if (*minimum < -kRoundingOfZero * *maximum)
      require(formulas_.key_of(key, conserved_names(*problem_.equation)[c]), *minimum, Sign::not_negative,
              inner_samples_.points[minimum - values], 0, ", although problem.positive names it");
  }
}

void DataChecks::area() const {
  require_off_axis("problem.area", problem_.area, Sign::positive, 0, inner_samples_);
}

std::vector<Pack> DataChecks::initial_state() const {
  std::vector<Pack> u(problem_.initial.size() * packs());
  for (std::size_t v = 0; v < problem_.initial.size(); ++v)
    inner_samples_.evaluate(problem_.initial[v], 0, &u[v * packs()]);
  problem_.equation->to_conserved(packs(), u.data(), u.data());
  return u;
}

void DataChecks::require_all(const std::string& key, const Pack* values, Sign sign, double t) const {
  for (std::size_t k = 0; k < inner_samples_.points.size(); ++k) {
    const Point& point = inner_samples_.points[k];
    const double value = lanes(values)[k];
    if (std::isfinite(value) && (sign == Sign::any || value > 0)) continue;
    std::vector<std::string> state;
    for (std::size_t v = 0; t == 0 && sign != Sign::positive && v < problem_.initial.size(); ++v)
      state.push_back(
          fmt::format("{} = {:.6g}", primitive_names(*problem_.equation)[v], problem_.initial[v](point, 0)));
    require(key, value, sign, point, t,
            state.empty() ? "" : fmt::format(", where {}", fmt::join(state, ", ")));
  }
}

void DataChecks::coefficients(const LawFormulas& law, double end) const {
  const std::vector<Pack> u = initial_state();
  std::vector<Pack> values(packs());
  const auto check = [&](const std::string& key, formula::Term term, Sign sign) {
    const StateProgram program(law.graph, {term});
    const bool known_later = (law.graph.variables(term) & ~kOfCoordinates) == kOfTime;
    for (int k = 0; k <= (known_later ? kLaterTimes : 0); ++k) {
      program(packs(), u.data(), point_packs(end * k / kLaterTimes), values.data());
      require_all(key, values.data(), sign, end * k / kLaterTimes);
    }
  };
  const bool by_velocity = formulas_.p.text("problem.equation") == "convection_diffusion";
  const std::string flux_key = by_velocity ? "problem.velocity" : "problem.flux";
  for (int r = 0; r < law.size(); ++r) {
    const std::string own_key = formulas_.key_of(flux_key, law.names[r]);
    for (int axis = 0; formulas_.p.has(flux_key) && axis < problem_.dimension(); ++axis)
      check(formulas_.p.is_text(own_key) ? own_key : flux_key, law.fluxes[axis][r], Sign::any);
    check(formulas_.key_of("problem.capacity", law.names[r]), law.capacity[r], Sign::positive);
    for (int c = 0; c < law.size(); ++c) {
      check(formulas_.key_of(formulas_.key_of("problem.viscosity", law.names[r]), law.names[c]),
            law.diffusion[r * law.size() + c], r == c ? Sign::not_negative : Sign::any);
    }
  }
}

void DataChecks::reaction() const {
  if (!problem_.reaction) return;
  const std::vector<Pack> u = initial_state();
  std::vector<Pack> values(u.size());
  problem_.reaction->evaluate(*problem_.equation, packs(), u.data(), point_packs(0), values.data());
  for (int c = 0; const std::string& name : conserved_names(*problem_.equation))
    require_all(formulas_.key_of("problem.source", name), &values[c++ * packs()], Sign::any, 0);
}

}  // namespace coppice
