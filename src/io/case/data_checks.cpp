#include "io/case/data_checks.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "fields/lanes.hpp"
#include "physics/formulas/state_formulas.hpp"

namespace coppice {
namespace {

constexpr int kSampleIntervals = 2000;
constexpr int kIntervalsOnEachAxis = 64;
/// A coefficient that depends on the time, but not on the state, is sampled at this many later times too.
constexpr int kLaterTimes = 16;
/// Of the greatest value.
constexpr double kRoundingOfZero = 1e-12;

}  // namespace

DataChecks::DataChecks(const FormulaReader& formulas, const Problem& problem)
    : formulas_(formulas),
      problem_(problem),
      samples_(problem.dimension() == 1 ? kSampleIntervals + 1
                                        : (kIntervalsOnEachAxis + 1) * (kIntervalsOnEachAxis + 1)),
      places_(samples_ / kLanes + 1),
      heights_(problem.dimension() == 1 ? 0 : places_.size()) {
  for (int k = 0; k < packs() * kLanes; ++k) {
    const Point point = place(k);
    lanes(places_.data())[k] = point.x;
    if (!heights_.empty()) lanes(heights_.data())[k] = point.y;
  }
}

Point DataChecks::place(int k, double inset) const {
  const auto between = [&](double low, double high, int index, double intervals) {
    return std::clamp(std::lerp(low, high, index / intervals), low + inset, high - inset);
  };
  if (problem_.dimension() == 1)
    return {between(problem_.domain.low.x, problem_.domain.high.x, k, kSampleIntervals)};
  return {between(problem_.domain.low.x, problem_.domain.high.x, k % (kIntervalsOnEachAxis + 1),
                  kIntervalsOnEachAxis),
          between(problem_.domain.low.y, problem_.domain.high.y, k / (kIntervalsOnEachAxis + 1),
                  kIntervalsOnEachAxis)};
}

void DataChecks::require(const std::string& key, double value, Sign sign, Point place, double t,
                         const std::string& state) const {
  const bool finite = std::isfinite(value);
  if (finite && (sign == Sign::any || value > 0 || (value == 0 && sign == Sign::not_negative))) return;
  if (std::abs(place.x) <= problem_.resolution()) place.x = 0;
  if (std::abs(place.y) <= problem_.resolution()) place.y = 0;
  formulas_.p.refuse(
      key, fmt::format("is {} at {}, t = {:.6g}{}. Change the formula so that it is {} there.",
                       finite ? fmt::format("{:.6g}", value) : "not finite", to_string(place), t, state,
                       !finite                  ? "finite"
                       : sign == Sign::positive ? "positive"
                                                : "not negative"));
}

void DataChecks::value(const std::string& key, const Function& function, int variable, Point place, double t,
                       bool physical) const {
  if (!function) return;
  const EquationTraits& traits = problem_.equation->traits();
  const Sign sign =
      physical && std::ranges::count(traits.positive, variable) > 0 ? Sign::positive : Sign::any;
  require(key, function(place, t), sign, place, t);
}

/// On the axis a formula such as sin(x) / x need have no value.
void DataChecks::state(const std::string& key, const StateFunction& functions,
                       const std::vector<std::string>& variables, double t, bool physical) const {
  const int first = problem_.axis_power(problem_.domain.low.x) > 0 ? 1 : 0;
  const int last = samples_ - 1 - (problem_.axis_power(problem_.domain.high.x) > 0 ? 1 : 0);
  for (int v = 0; v < std::ssize(functions); ++v) {
    const std::string name = formulas_.key_of(key, variables[v]);
    for (int k = first; k <= last; ++k) value(name, functions[v], v, place(k, 0), t, physical);
  }
}

/// What rounding leaves of a 0, as in sin(pi x) at 1, does not count.
void DataChecks::non_negative(const std::string& key) const {
  const std::vector<Pack> u = initial_state();
  for (const int c : problem_.equation->traits().non_negative) {
    const double* values = lanes(&u[c * places_.size()]);
    const auto [minimum, maximum] = std::minmax_element(values, values + samples_);
    if (*minimum < -kRoundingOfZero * *maximum)
      require(formulas_.key_of(key, conserved_names(*problem_.equation)[c]), *minimum, Sign::not_negative,
              place(static_cast<int>(minimum - values)), 0, ", although problem.positive names it");
  }
}

void DataChecks::area() const {
  for (int k = 0; problem_.area && k <= kSampleIntervals; ++k) {
    const double x = lanes(places_.data())[k];
    const bool on_axis = (k == 0 && problem_.axis_power(problem_.domain.low.x) > 0) ||
                         (k == kSampleIntervals && problem_.axis_power(problem_.domain.high.x) > 0);
    if (!on_axis) require("problem.area", problem_.area(x, 0), Sign::positive, {x}, 0);
  }
}

std::vector<Pack> DataChecks::initial_state() const {
  std::vector<Pack> u(problem_.initial.size() * places_.size());
  for (std::size_t v = 0; v < problem_.initial.size(); ++v)
    problem_.initial[v]({Function::Numbers{lanes(places_.data()), places_.size() * kLanes},
                         {lanes(heights_.data()), heights_.size() * kLanes}},
                        0, lanes(&u[v * places_.size()]));
  problem_.equation->to_conserved(packs(), u.data(), u.data());
  return u;
}

void DataChecks::require_all(const std::string& key, const Pack* values, Sign sign, double t) const {
  for (int k = 0; k < samples_; ++k) {
    const double value = lanes(values)[k];
    if (std::isfinite(value) && (sign == Sign::any || value > 0)) continue;
    std::vector<std::string> state;
    for (std::size_t v = 0; t == 0 && sign != Sign::positive && v < problem_.initial.size(); ++v)
      state.push_back(fmt::format("{} = {:.6g}", primitive_names(*problem_.equation)[v],
                                  problem_.initial[v](place(k), 0)));
    require(key, value, sign, place(k), t,
            state.empty() ? "" : fmt::format(", where {}", fmt::join(state, ", ")));
  }
}

void DataChecks::coefficients(const LawFormulas& law, double end) const {
  const std::vector<Pack> u = initial_state();
  std::vector<Pack> values(places_.size());
  const auto check = [&](const std::string& key, formula::Term term, Sign sign) {
    const StateProgram program(law.graph, {term});
    const bool known_later = (law.graph.variables(term) & ~kOfCoordinates) == kOfTime;
    for (int k = 0; k <= (known_later ? kLaterTimes : 0); ++k) {
      program(packs(), u.data(), sites(end * k / kLaterTimes), values.data());
      require_all(key, values.data(), sign, end * k / kLaterTimes);
    }
  };
  const bool by_velocity = formulas_.p.text("problem.equation") == "convection_diffusion";
  for (int r = 0; r < law.size(); ++r) {
    if (!law.cross_flux.empty()) {
      for (const auto* fluxes : {&law.flux, &law.cross_flux}) {
        if (const std::string key = by_velocity ? "problem.velocity" : "problem.flux"; formulas_.p.has(key))
          check(key, (*fluxes)[r], Sign::any);
      }
    } else if (const std::string key =
                   by_velocity ? "problem.velocity" : formulas_.key_of("problem.flux", law.names[r]);
               formulas_.p.is_text(key)) {
      check(key, law.flux[r], Sign::any);
    }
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
  problem_.reaction->evaluate(*problem_.equation, packs(), u.data(), sites(0), values.data());
  for (int c = 0; const std::string& name : conserved_names(*problem_.equation))
    require_all(formulas_.key_of("problem.source", name), &values[c++ * places_.size()], Sign::any, 0);
}

}  // namespace coppice
