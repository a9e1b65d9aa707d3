#include "results/exact_error.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "basis/quadrature.hpp"
#include "physics/point_state.hpp"

namespace coppice {
namespace {

/// Two rules that agree to this share have found an error to three digits.
constexpr double kAgreement = 1e-3;
/// Of the exact solution. A smaller error may be the rounding of its formula.
constexpr double kRoundingOfFormulas = 1e-13;
/// Enough to close in on a few jumps, down to the rounding of x, and a bound for data that never settle.
constexpr int kMostParts = 400;

/// Integrals of the squared error of one element over parts of its reference interval.
class SquaredError {
 public:
  SquaredError(const ElementSnapshot& element, const Problem& problem, double time, int component)
      : element_(element), problem_(problem), time_(time), component_(component) {}

  double by_gauss(double from, double to) { return by_rule(gauss(element_.degree + 5), from, to); }

  /// A Lobatto rule has points at both ends, so it disagrees with Gauss's rule on a layer there, however
  /// thin. The part on which they disagree most is halved until they agree on the whole.
  double adaptively() {
    std::vector parts{measure(-1, 1)};
    while (true) {
      double total = 0;
      double doubt = 0;
      for (const Part& part : parts) total += part.integral, doubt += part.doubt;
      const double noise = std::pow(kRoundingOfFormulas * magnitude_, 2);
      if (!(doubt > kAgreement * total + noise) || parts.size() >= kMostParts) return total;
      Part& worst = *std::max_element(parts.begin(), parts.end(),
                                      [](const Part& a, const Part& b) { return a.doubt < b.doubt; });
      const double middle = (worst.from + worst.to) / 2;
      const Part right = measure(middle, worst.to);
      worst = measure(worst.from, middle);
      parts.push_back(right);
    }
  }

 private:
  struct Part {
    double from;
    double to;
    double integral;
    double doubt;
  };

  Part measure(double from, double to) {
    const double integral = by_gauss(from, to);
    const double other = by_rule(lobatto(element_.degree + 6), from, to);
    // A formula may have no value just at an end, and x cannot tell the points of a tiny part apart.
    const bool divisible = std::isfinite(other) && element_.x(from) < element_.x((from + to) / 2) &&
                           element_.x((from + to) / 2) < element_.x(to);
    return {from, to, integral, divisible ? std::abs(other - integral) : 0};
  }

  double by_rule(const Rule& rule, double from, double to) {
    double sum = 0;
    for (int q = 0; q < rule.size(); ++q) {
      const double xi = std::lerp(from, to, (rule.nodes[q] + 1) / 2);
      PointState numerical{};
      PointState exact{};
      element_.evaluate(xi, numerical.data());
      evaluate_conserved(*problem_.equation, problem_.exact, element_.x(xi), time_, exact.data());
      magnitude_ = std::max(magnitude_, std::abs(numerical[component_]));
      sum += rule.weights[q] * (to - from) / 2 * std::pow(numerical[component_] - exact[component_], 2);
    }
    return sum;
  }

  const ElementSnapshot& element_;
  const Problem& problem_;
  double time_;
  int component_;
  double magnitude_ = 0;
};

}  // namespace

double error_l2(const ElementSnapshot& element, const Problem& problem, double time, int component) {
  return std::sqrt(SquaredError(element, problem, time, component).adaptively() *
                   (element.right - element.left) / 2);
}

double sampled_error_l2(const ElementSnapshot& element, const Problem& problem, double time) {
  return std::sqrt(SquaredError(element, problem, time, 0).by_gauss(-1, 1) * (element.right - element.left) /
                   2);
}

double error_l2(const Snapshot& snapshot, const Problem& problem, int component) {
  double sum = 0;
  for (const ElementSnapshot* leaf : snapshot.leaves())
    sum += std::pow(error_l2(*leaf, problem, snapshot.time, component), 2);
  return std::sqrt(sum);
}

}  // namespace coppice
