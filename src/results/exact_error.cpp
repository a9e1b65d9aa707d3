#include "results/exact_error.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "basis/reference_element.hpp"
#include "physics/point_state.hpp"
#include "physics/units.hpp"
#include "results/plane_norms.hpp"

namespace coppice {
namespace {

/// Beyond the degree. The Lobatto rule has one more, and so the same order.
constexpr int kPointsBeyondDegree = 5;
/// Two rules that agree to this share have found an error to three digits.
constexpr double kAgreement = 1e-3;
/// Of the solution's magnitude. A smaller error may be the rounding of the exact formula.
constexpr double kRoundingOfFormulas = 1e-13;
/// A layer or a jump keeps its doubt in one part. Doubt that has spread over more than this many is noise.
constexpr double kMaxSpread = 8;
/// Enough to close in on that many jumps, down to the rounding of x.
constexpr std::size_t kMaxParts = 400;

/// The squared error of one element, as a function on its reference interval.
struct SquaredError {
  struct Part {
    double from;
    double to;
    double integral;
    double doubt;
  };

  const ElementSnapshot& element;
  const Problem& problem;
  double time;
  int component;

  [[nodiscard]] double integral(const Rule& rule, double from, double to) const {
    using AtPoints = std::array<double, kMaxDegree + kPointsBeyondDegree + 1>;
    const auto xi = [&](int q) { return std::lerp(from, to, (rule.nodes[q] + 1) / 2); };
    AtPoints x{};
    for (int q = 0; q < rule.size(); ++q) x[q] = element.x(xi(q));
    std::array<AtPoints, kMaxComponents> primitive;
    for (std::size_t c = 0; c < problem.exact.size(); ++c)
      problem.exact[c](std::span(x).first(rule.size()), time, primitive[c].data());
    double sum = 0;
    for (int q = 0; q < rule.size(); ++q) {
      PointState numerical{};
      PointState exact{};
      element.evaluate(xi(q), numerical.data());
      for (std::size_t c = 0; c < problem.exact.size(); ++c) exact[c] = primitive[c][q];
      to_conserved(*problem.equation, exact.data(), exact.data());
      sum += rule.weights[q] * (to - from) / 2 * std::pow(numerical[component] - exact[component], 2);
    }
    return sum;
  }

  /// A Lobatto rule has points at both ends, so it disagrees with Gauss's on a layer there, however thin.
  [[nodiscard]] Part measure(double from, double to) const {
    const double by_gauss = integral(gauss(element.degree + kPointsBeyondDegree), from, to);
    const double by_lobatto = integral(lobatto(element.degree + kPointsBeyondDegree + 1), from, to);
    // A formula may have no value just at an end, and x cannot tell the points of a tiny part apart.
    const double middle = element.x((from + to) / 2);
    const bool divisible = std::isfinite(by_lobatto) && element.x(from) < middle && middle < element.x(to);
    return {from, to, by_gauss, divisible ? std::abs(by_lobatto - by_gauss) : 0};
  }

  /// Halves the part on which the rules disagree most, until they agree on the whole.
  [[nodiscard]] double adaptive_integral(double noise) const {
    std::vector parts{measure(-1, 1)};
    while (true) {
      double total = 0;
      double doubt = 0;
      for (const Part& part : parts) total += part.integral, doubt += part.doubt;
      Part& worst = *std::max_element(parts.begin(), parts.end(),
                                      [](const Part& a, const Part& b) { return a.doubt < b.doubt; });
      const bool settled = !(doubt > kAgreement * total + noise) || doubt > kMaxSpread * worst.doubt;
      if (settled || parts.size() >= kMaxParts) return total;
      const double middle = (worst.from + worst.to) / 2;
      const Part right = measure(middle, worst.to);
      worst = measure(worst.from, middle);
      parts.push_back(right);
    }
  }
};

/// A rectangle is quartered at most this often where the rules disagree. A layer there crosses ever more of
/// the parts.
constexpr int kMaxQuarterings = 4;
constexpr Box kWholeElement{{-1, -1}, {1, 1}};

/// `minimum` is the error that does not matter.
double integral_in_plane(const SquaredError& of, const Box& part, double minimum, int depth = 0) {
  const auto by = [&](const Rule& rule) {
    return squared_error_in_plane(of.element, of.problem, of.time, of.component, rule, part);
  };
  const double by_gauss = by(gauss(of.element.degree + kPointsBeyondDegree));
  if (depth == kMaxQuarterings) return by_gauss;
  minimum = std::max(minimum, kAgreement * by_gauss);
  if (!(std::abs(by(lobatto(of.element.degree + kPointsBeyondDegree + 1)) - by_gauss) > minimum))
    return by_gauss;
  const double x = (part.low.x + part.high.x) / 2;
  const double y = (part.low.y + part.high.y) / 2;
  double sum = 0;
  for (const Box& quarter : {Box{part.low, {x, y}}, Box{{x, part.low.y}, {part.high.x, y}},
                             Box{{part.low.x, y}, {x, part.high.y}}, Box{{x, y}, part.high}})
    sum += integral_in_plane(of, quarter, minimum, depth + 1);
  return sum;
}

double norm_on(const ElementSnapshot& element, double integral) {
  return std::sqrt(integral * (element.right - element.left) / 2);
}

}  // namespace

ExactError::ExactError(const Snapshot& snapshot, const Problem& problem, int component, const Ranks& ranks)
    : problem_(problem), time_(snapshot.time), component_(component) {
  for (const ElementSnapshot& element : snapshot.elements) {
    for (int i = 0, n = element.points(); i < n; ++i)
      magnitude_ = std::max(magnitude_, std::abs(element.values[component * n + i]));
  }
  magnitude_ = ranks.max(magnitude_);
}

double ExactError::on(const ElementSnapshot& element) const {
  const SquaredError squared{element, problem_, time_, component_};
  const double noise = std::pow(kRoundingOfFormulas * magnitude_, 2);
  if (element.dimension() == 2)
    return std::sqrt(integral_in_plane(squared, kWholeElement, noise * element.box().volume()));
  return norm_on(element, squared.adaptive_integral(noise));
}

double error_l2(const Snapshot& snapshot, const Problem& problem, int component, const Ranks& ranks) {
  const ExactError error(snapshot, problem, component, ranks);
  double sum = 0;
  for (const ElementSnapshot* leaf : snapshot.leaves()) sum += std::pow(error.on(*leaf), 2);
  return std::sqrt(ranks.sum(sum));
}

double worst_watched(const Problem& problem, const std::function<double(int)>& error) {
  const PointState weights = watched_weights(problem);
  double worst = 0;
  for (int c = 0; c < problem.equation->components(); ++c) {
    if (weights[c] > 0) worst = std::max(weights[c] * error(c), worst);
  }
  return worst;
}

double sampled_error_l2(const ElementSnapshot& element, const Problem& problem, double time) {
  const Rule& rule = gauss(element.degree + kPointsBeyondDegree);
  if (element.dimension() == 2)
    return std::sqrt(squared_error_in_plane(element, problem, time, 0, rule, kWholeElement));
  return norm_on(element, SquaredError{element, problem, time, 0}.integral(rule, -1, 1));
}

}  // namespace coppice
