#include "geometry/mappings.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "basis/quadrature.hpp"

namespace coppice {
namespace {

/// Newton's method converges in a few steps, or else is led astray by a strongly bent block.
constexpr int kMaxNewtonSteps = 20;
/// After a step of this size in the fractions, the next one would be lost in rounding.
constexpr double kLastNewtonStep = 1e-9;
/// A target lies beyond a block if the step is this much shorter than the one that the block has cut off.
constexpr double kStepAlongSide = 0.1;
/// A side is sampled at this many intervals for each degree above the first, which misses its bulge by 2 %.
constexpr int kSamplesPerDegree = 4;
/// A curved block reaches beyond its samples by less than this fraction of its size. A side of the degree 2
/// that bulges by half its length would take 3 %.
constexpr double kBeyondSamples = 0.05;
/// An area is no polynomial. This many further Gauss points give it to about ten digits.
constexpr int kFurtherPointsForAreas = 6;

std::vector<double> to_fractions(std::vector<double> nodes) {
  for (double& node : nodes) node = (node + 1) / 2;
  return nodes;
}

}  // namespace

/// The Jacobian of a mapping of the degree N has the degree d N - 1, so its integral is exact.
Mappings::Mappings(Polynomials polynomials) : polynomials_(std::move(polynomials)), first_{0} {
  const Box unit = Box::unit(dimension());
  std::vector<Box> enclosures;
  for (int block = 0; block < size(); ++block) {
    first_.push_back(first_.back() + dimension() * std::lround(std::pow(degree(block) + 1, dimension())));
    volume_ +=
        volumes_.emplace_back(integrate(block, {}, (dimension() * degree(block) + 1) / 2, determinant));
    Box& box = enclosures.emplace_back(hull(block, unit));
    sizes_.push_back(box.max_length());
    if (block == 0) bounds_ = box;
    bounds_.include(box);
    for (int d = 0; degree(block) > 1 && d < dimension(); ++d)
      box.low[d] -= kBeyondSamples * sizes_.back(), box.high[d] += kBeyondSamples * sizes_.back();
  }
  enclosures_ = BoxTree(enclosures);
}

template <class Integrand>
double Mappings::integrate(int block, std::optional<Side> side, int points, Integrand integrand) const {
  thread_local MappedLattice<double> lattice;
  const Rule& rule = gauss(points);
  const auto is_flat = [&](int axis) { return side && axis == axis_of(*side); };
  for (int axis = 0; axis < dimension(); ++axis)
    lattice.set_axis(axis, to_fractions(is_flat(axis) ? std::vector{outward(*side)} : rule.nodes));
  map(block, lattice);
  double sum = 0;
  for (std::size_t k = 0; k < lattice.points.size() / dimension(); ++k) {
    double term = integrand(tangents_at(lattice, k));
    for (std::size_t rest = k, left = dimension() - (side ? 1 : 0); left > 0; --left, rest /= points)
      term *= rule.weights[rest % points] / 2;
    sum += term;
  }
  return sum;
}

double Mappings::area(int block, Side side) const {
  return integrate(block, side, degree(block) + kFurtherPointsForAreas,
                   [&](const Tangents& tangents) { return length(area_vector(tangents, axis_of(side))); });
}

Point Mappings::point_at(int block, const MappedLattice<double>& lattice, std::size_t point) const {
  const double* at = &lattice.points[point * dimension()];
  Point result({at[0], at[1], dimension() == 3 ? at[2] : 0}, dimension());
  result.region = region(block);
  return result;
}

Tangents Mappings::tangents_at(const MappedLattice<double>& lattice, std::size_t point) const {
  Tangents tangents{{{}, {}, {0, 0, 1}}};
  for (int axis = 0; axis < dimension(); ++axis) {
    const double* at = &lattice.tangents[axis][point * dimension()];
    tangents[axis] = {at[0], at[1], dimension() == 3 ? at[2] : 0};
  }
  return tangents;
}

Point Mappings::point(const BlockPoint& at, Tangents* tangents) const {
  const int n = degree(at.block) + 1, layers = dimension() == 3 ? n : 1;
  std::array<std::array<double, kMaxDegreeOfMapping + 1>, kMaxDimension> values, slopes;
  for (int axis = 0; axis < kMaxDimension; ++axis)
    chebyshev(n - 1, at.fractions[axis], values[axis].data(), slopes[axis].data());
  Point result(Vector{}, dimension());
  result.region = region(at.block);
  Tangents sums{{{}, {}, {0, 0, dimension() == 2 ? 1.0 : 0.0}}};
  const double* line = coefficients(at.block).data();
  for (int d = 0; d < dimension(); ++d) {
    for (int k = 0; k < layers; ++k) {
      for (int j = 0; j < n; ++j, line += n) {
        const double value = std::inner_product(line, line + n, values[0].begin(), 0.0);
        result[d] += value * values[1][j] * values[2][k];
        if (tangents == nullptr) continue;
        sums[0][d] +=
            std::inner_product(line, line + n, slopes[0].begin(), 0.0) * values[1][j] * values[2][k];
        sums[1][d] += value * slopes[1][j] * values[2][k];
        sums[2][d] += value * values[1][j] * slopes[2][k];
      }
    }
  }
  if (tangents != nullptr) *tangents = sums;
  return result;
}

Vector Mappings::normal(const BlockPoint& at, Side side) const {
  Tangents tangents;
  static_cast<void>(point(at, &tangents));
  const Vector across = area_vector(tangents, axis_of(side));
  return outward(side) / length(across) * across;
}

Box Mappings::hull(int block, const Box& part) const {
  thread_local MappedLattice<double> lattice;
  const int intervals = std::max(kSamplesPerDegree * (degree(block) - 1), 1);
  std::vector<double> fractions(intervals + 1);
  for (int axis = 0; axis < dimension(); ++axis) {
    for (int k = 0; k <= intervals; ++k) fractions[k] = part.low[axis] + part.length(axis) * k / intervals;
    lattice.set_axis(axis, fractions);
  }
  map(block, lattice, false);
  Point low({HUGE_VAL, HUGE_VAL, dimension() == 3 ? HUGE_VAL : 0}, dimension());
  Point high(-1 * low.vector(), dimension());
  low.region = high.region = region(block);
  for (std::size_t k = 0; k < lattice.points.size(); k += dimension()) {
    for (int d = 0; d < dimension(); ++d)
      low[d] = std::min(low[d], lattice.points[k + d]), high[d] = std::max(high[d], lattice.points[k + d]);
  }
  return {low, high};
}

/// Newton's method, with each iterate put back into the block.
double Mappings::approach(const Point& target, BlockPoint& at) const {
  for (int step = 0; step < kMaxNewtonSteps; ++step) {
    Tangents tangents;
    const Vector miss = target.vector() - point(at, &tangents).vector();
    const double jacobian = determinant(tangents);
    double moved = 0, cut_off = 0;
    for (int axis = 0; axis < dimension(); ++axis) {
      const double wanted = at.fractions[axis] + dot(area_vector(tangents, axis), miss) / jacobian;
      const double next = std::isfinite(wanted) ? std::clamp(wanted, 0.0, 1.0) : 0.5;
      moved = std::max(moved, std::abs(next - std::exchange(at.fractions[axis], next)));
      cut_off = std::max(cut_off, std::abs(wanted - next));
    }
    if (moved < std::max(kLastNewtonStep, kStepAlongSide * cut_off)) break;
  }
  return length(target.vector() - point(at).vector());
}

std::optional<BlockPoint> Mappings::locate(const Point& target, double slack,
                                           const std::optional<BlockPoint>& guess) const {
  std::optional<BlockPoint> best;
  double nearest = HUGE_VAL;
  bool is_inside = false;
  const auto try_from = [&](BlockPoint at) {
    if (is_inside) return;
    const double distance = approach(target, at), size = sizes_[at.block];
    is_inside = distance <= std::min(slack, kSlackOfRounding) * size + bounds_.resolution();
    if (is_inside || (distance < nearest && distance <= slack * size)) best = at, nearest = distance;
  };
  if (guess) try_from(*guess);
  const Point centre = Box::unit(dimension()).centre();
  if (!is_inside) enclosures_.find({target, target}, slack, [&](int block) { try_from({block, centre}); });
  return best;
}

}  // namespace coppice
