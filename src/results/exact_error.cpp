#include "results/exact_error.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "physics/point_state.hpp"
#include "physics/units.hpp"

namespace coppice {
namespace {

/// The Gauss rule has this many points more than the degree. The Lobatto rule has one point more than the
/// Gauss rule, which gives both the same order.
constexpr int kPointsBeyondDegree = 5;
/// If the two rules agree to this relative tolerance, the error is known to three digits.
constexpr double kAgreement = 1e-3;
/// An error below this fraction of the solution's magnitude may be the rounding of the exact formula.
constexpr double kRoundingOfFormulas = 1e-13;
/// Refinement stops once the quadrature error has spread over this many parts for each axis. On a line a
/// layer or a jump stays within one part, so that such an error is noise. On a rectangle a layer crosses ever
/// more parts, and is followed through about four bisections.
constexpr double kMaxSpread = 8;
/// On a line this many parts are enough to locate `kMaxSpread` jumps down to the rounding of x.
constexpr std::size_t kMaxParts = 400;

/// The squared error of one component on one element. Its parts are boxes of the reference element.
struct SquaredError {
  struct Part {
    Box box;
    double integral;
    double uncertainty;  ///< an estimate of the quadrature error
  };

  const ElementSnapshot& element;
  const Problem& problem;
  double time;
  int component;
  int dimension = element.box.dimension();
  Box whole = reference_box(dimension);

  [[nodiscard]] double integral(const Rule& rule, const Box& part) const {
    const PointGrid grid(part, rule.nodes);
    std::vector<double> numerical;
    element.evaluate(grid, numerical);
    const std::size_t size = problem.exact.size();
    const std::size_t count = numerical.size() / size;
    std::vector<Point> points;
    std::vector<double> jacobians;
    element.map(grid, points, &jacobians);
    PointList list;
    for (const Point& point : points) list.add(point);
    std::vector<double> primitive(size * count);
    for (std::size_t c = 0; c < size; ++c) problem.exact[c](list.coordinates(), time, &primitive[c * count]);
    double sum = 0;
    for_each_weight(part, rule, [&](std::size_t q, double weight) {
      PointState exact{};
      for (std::size_t c = 0; c < size; ++c) exact[c] = primitive[c * count + q];
      to_conserved(*problem.equation, exact.data(), exact.data());
      sum += weight * jacobians[q] * std::pow(numerical[q * size + component] - exact[component], 2);
    });
    return sum;
  }

  /// The Lobatto rule has points on the boundary of the part, so it disagrees with the Gauss rule if there is
  /// a layer at that boundary, however thin.
  [[nodiscard]] Part measure(const Box& part) const {
    const double by_gauss = integral(gauss(element.degree + kPointsBeyondDegree), part);
    const double by_lobatto = integral(lobatto(element.degree + kPointsBeyondDegree + 1), part);
    // A formula may have no value just on the boundary, and the points of a tiny part round to the same x.
    bool divisible = std::isfinite(by_lobatto);
    for (int axis = 0; axis < dimension; ++axis) {
      const double middle = element.x(part.centre()[axis], axis);
      divisible =
          divisible && element.x(part.low[axis], axis) < middle && middle < element.x(part.high[axis], axis);
    }
    return {part, by_gauss, divisible ? std::abs(by_lobatto - by_gauss) : 0};
  }

  /// Bisects the part on which the two rules disagree most, until they agree on the whole element. A
  /// disagreement below `noise` does not count.
  [[nodiscard]] double adaptive_norm(double noise) const {
    std::vector parts{measure(whole)};
    while (true) {
      double total = 0;
      double uncertainty = 0;
      for (const Part& part : parts) total += part.integral, uncertainty += part.uncertainty;
      const auto worst = std::ranges::max_element(parts, {}, &Part::uncertainty);
      const bool settled = !(uncertainty > kAgreement * total + noise) ||
                           uncertainty > kMaxSpread * dimension * worst->uncertainty;
      if (settled || parts.size() >= kMaxParts) return std::sqrt(total);
      const Box parent = worst->box;
      parts.erase(worst);
      PointGrid(parent, {-1, 1}).for_each([&](std::size_t, const Point& corner) {
        Box child{corner, corner};
        child.include({parent.centre(), parent.centre()});
        parts.push_back(measure(child));
      });
    }
  }
};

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
  const double noise =
      std::pow(kRoundingOfFormulas * magnitude_, 2) * std::ldexp(element.volume(), -element.box.dimension());
  return SquaredError{element, problem_, time_, component_}.adaptive_norm(noise);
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
  const SquaredError squared{element, problem, time, 0};
  return std::sqrt(squared.integral(gauss(element.degree + kPointsBeyondDegree), squared.whole));
}

}  // namespace coppice
