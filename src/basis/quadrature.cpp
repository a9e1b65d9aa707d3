#include "basis/quadrature.hpp"

#include <cmath>
#include <map>
#include <mutex>
#include <numbers>
#include <utility>

namespace coppice {
namespace {

using Real = long double;

/// Newton's method converges quadratically, so after a change this small a node is exact to rounding. It
/// takes a few iterations, far fewer than the limit.
constexpr double kLastChange = 1e-15;
constexpr int kMaxNodeIterations = 50;

struct Value {
  Real value;
  Real slope;
};

/// Bonnet's recurrence gives the value, and P'_{k+1} = P'_{k-1} + (2k + 1) P_k the slope.
Value legendre_with_slope(int degree, Real x) {
  Value previous{0, 0};
  Value current{1, 0};
  for (int k = 0; k < degree; ++k) {
    const Value next{((2 * k + 1) * x * current.value - k * previous.value) / (k + 1),
                     previous.slope + (2 * k + 1) * current.value};
    previous = std::exchange(current, next);
  }
  return current;
}

/// With `ends` = 0, 1 or 2 nodes on the ends, the nodes of the n-point rule are the roots of
/// P_n, P_n - P_{n-1} or P_n - P_{n-2}. Newton's method starts from the Chebyshev nodes that have these ends.
Real node(int n, int ends, int i) {
  if (ends > 0 && i == n - 1) return 1;
  if (ends == 2 && i == 0) return -1;
  Real x = -std::cos(std::numbers::pi * (i + (ends == 2 ? 0 : 0.5)) / (n - 0.5 * ends));
  for (int iteration = 0; iteration < kMaxNodeIterations; ++iteration) {
    const Value high = legendre_with_slope(n, x);
    const Value low = ends > 0 ? legendre_with_slope(n - ends, x) : Value{0, 0};
    const Real change = (high.value - low.value) / (high.slope - low.slope);
    x -= change;
    if (std::abs(change) < kLastChange) break;
  }
  return x;
}

Real weight(int n, int ends, Real x) {
  const Real p = legendre(n - 1, x);
  if (ends == 0) return 2 * (1 - x * x) / (n * n * p * p);
  return ends == 1 ? (1 + x) / (n * n * p * p) : 2 / (n * (n - 1) * p * p);
}

const Rule& cached_rule(int points, int ends) {
  static std::mutex mutex;
  static std::map<std::pair<int, int>, Rule> rules;
  const std::scoped_lock lock(mutex);
  Rule& rule = rules[{points, ends}];
  for (int i = rule.size(); i < points; ++i) {  // a rule that is already cached has all its points
    const bool centre = ends != 1 && 2 * i + 1 == points;
    const Real x = centre ? 0 : node(points, ends, i);
    rule.nodes.push_back(static_cast<double>(x));
    rule.weights.push_back(static_cast<double>(weight(points, ends, x)));
  }
  return rule;
}

}  // namespace

const Rule& gauss(int points) { return cached_rule(points, 0); }
const Rule& radau(int points) { return cached_rule(points, 1); }
const Rule& lobatto(int points) { return cached_rule(points, 2); }

long double legendre(int degree, long double x) { return legendre_with_slope(degree, x).value; }

std::vector<double> map_to(const std::vector<double>& points, double left, double right) {
  std::vector<double> mapped = points;
  for (double& x : mapped) x = (left + right) / 2 + x * (right - left) / 2;
  return mapped;
}

std::vector<double> equidistant(int count) {
  std::vector<double> points(count);
  for (int i = 0; i < count; ++i) points[i] = (2.0 * i - (count - 1)) / (count - 1);
  return points;
}

}  // namespace coppice
