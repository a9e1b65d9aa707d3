#include "space/plane/data/initial_data.hpp"

#include <cmath>
#include <numeric>

#include "basis/lagrange.hpp"
#include "basis/matrix.hpp"
#include "fields/launch.hpp"
#include "space/plane/lines.hpp"
#include "space/plane/terms/boundary_data.hpp"

namespace coppice::plane {
namespace {

/// Differences below this share of the scale of the data are not jumps.
constexpr double kMinJump = 1e-6;
/// After so many halvings of the distance between two nodes, smooth data differ by less than that.
constexpr int kBisections = 36;
/// The parts of an element are quartered this often where a jump crosses them, which places it to 1/64 of a
/// node spacing.
constexpr int kQuarterings = 5;
/// Samples that differ by this share of the jump lie on both its sides.
constexpr double kFractionAcross = 0.25;
/// A square is sampled at (±a, ±b) and (±b, ±a) of its half width. That is near its corners and keeps all its
/// symmetries, but avoids the diagonals, on which rounding would decide the side of a jump.
constexpr std::array kNearCorner{0.9987, 0.9941};
constexpr int kSamples = 8;

}  // namespace

template <class A, class B>
Pack InitialData::distance(const A& a, int first_a, const B& b, int first_b, int stride) const {
  Pack result(0);
  for (int c = 0; c < grid_.components; ++c)
    result = max(result, state_.units.weights[c] * abs(a[first_a + c * stride] - b[first_b + c * stride]));
  return result;
}

void InitialData::interpolate(Field& u, double shift) const {
  Places nodes(grid_, state_.problem, true);
  grid_.shape(u);
  grid_.ranks().together([&] {
    for_each_batch("initial_state", grid_.batches,
                   [&](int b) { state_.on_packs(grid_.points, nodes.at(b, 0, shift), u[b]); });
  });
}

Pack InitialData::jumps_at_faces(const Field& u, int batch) const {
  Pack result(0);
  for (const Side side : kSides) {
    const PlaneGrid::Beyond& beyond = grid_.beyond(batch, side);
    const Gather next = grid_.across(u, batch, side);
    for (int i = 0; i < grid_.n; ++i)
      result = max(result, keep(beyond.exists, distance(u[batch], grid_.node_on(side, i), next,
                                                        grid_.node_on(opposite(side), i), grid_.points)));
  }
  return result;
}

void InitialData::raise_at_boundary(const Field& u, Field& jumps) const {
  const Problem& problem = state_.problem;
  BoundaryData data(problem, grid_);
  std::vector<BoundaryData::Point> points;
  grid_.ranks().together([&] { data.evaluate(0, points); });
  for (int k = 0; k < std::ssize(points); ++k) {
    const auto& [rule, given] = points[k];
    const auto [slot, side] = grid_.edges[k / grid_.n];
    const bool is_wall = rule->boundary.kind == BoundaryKind::wall;
    if (!is_wall && !rule->boundary.has(BoundaryKind::dirichlet)) continue;
    PointState inner{};
    for (int c = 0; c < grid_.components; ++c)
      inner[c] = u.at(slot, c * grid_.points + grid_.node_on(side, k % grid_.n));
    const PointInTime at = data.site(k, 0);
    const double fraction = axis_of(side) == 0
                                ? (at.point.y - problem.domain.low.y) / problem.domain.length(1)
                                : (at.point.x - problem.domain.low.x) / problem.domain.length(0);
    double& jump = jumps.at(slot, 0);
    jump = std::max(
        jump, state_.entering_jump(side, 0, inner,
                                   is_wall ? rule->mirrored(inner) : rule->imposed(given, inner), fraction));
  }
}

Pack InitialData::jumps_within(const Pack* u, PointPacks at) const {
  struct Point {
    Pack x;
    Pack y;
    State<kMaxComponents> u;
  };
  std::array<Point, 2> ends{};
  const auto take = [&](Point& point, const Mask& where, const Pack& x, const Pack& y, const Pack* state,
                        int stride) {
    point.x = select(where, x, point.x), point.y = select(where, y, point.y);
    for (int c = 0; c < grid_.components; ++c) point.u[c] = select(where, state[c * stride], point.u[c]);
  };
  Pack max_gap(-1);
  for (const int axis : {0, 1}) {
    for (int k = 0, step = grid_.step(axis); k < grid_.points; ++k) {
      if (k / step % grid_.n == 0) continue;
      const Pack gap = distance(u, k - step, u, k, grid_.points);
      for (const int end : {0, 1})
        take(ends[end], gap > max_gap, at.x[k - end * step], at.y[k - end * step], u + k - end * step,
             grid_.points);
      max_gap = max(max_gap, gap);
    }
  }
  const Pack minimum(kMinJump * state_.units.scale);
  for (int k = 0; k < kBisections && xsimd::any(max_gap > minimum); ++k) {
    Point middle{0.5 * (ends[0].x + ends[1].x), 0.5 * (ends[0].y + ends[1].y), {}};
    state_.on_packs(1, {&middle.x, 0, &middle.y}, middle.u.data());
    const Pack to_first = distance(ends[0].u, 0, middle.u, 0, 1);
    const Pack to_second = distance(ends[1].u, 0, middle.u, 0, 1);
    take(ends[0], to_first <= to_second, middle.x, middle.y, middle.u.data(), 1);
    take(ends[1], to_first > to_second, middle.x, middle.y, middle.u.data(), 1);
    max_gap = max(to_first, to_second);
  }
  return keep(max_gap > minimum, max_gap);
}

std::vector<PointState> InitialData::part_means(int slot, double jump) const {
  struct Square {
    double x;
    double y;
    int part;
  };
  const int n = grid_.n;
  const Box box = grid_.box(slot);
  const std::vector<double>& weights = grid_.element.rule.weights;
  const auto half = [&](int axis, int part) {
    return grid_.widths[axis] / 4 * weights[axis == 0 ? part % n : part / n];
  };
  const auto middle = [&](int i) {
    return (std::accumulate(weights.begin(), weights.begin() + i, 0.0) + weights[i] / 2) / 2;
  };
  std::vector<Square> open(grid_.points);
  for (int k = 0; k < grid_.points; ++k)
    open[k] = {std::lerp(box.low.x, box.high.x, middle(k % n)),
               std::lerp(box.low.y, box.high.y, middle(k / n)), k};
  std::vector<PointState> means(grid_.points);
  std::vector<double> x, y;
  std::vector<PointState> states;
  const auto sign = [](int k, int bit) { return (k >> bit & 1) != 0 ? 1 : -1; };
  for (int depth = 0; !open.empty(); ++depth) {
    const double scale = std::ldexp(1.0, -depth);
    x.clear(), y.clear();
    for (const Square& square : open) {
      for (int k = 0; k < kSamples; ++k) {
        x.push_back(square.x + sign(k, 0) * kNearCorner[k / 4] * scale * half(0, square.part));
        y.push_back(square.y + sign(k, 1) * kNearCorner[1 - k / 4] * scale * half(1, square.part));
      }
    }
    states.resize(x.size());
    state_.at(x, y, states.data());
    const double weight = scale * scale / kSamples;
    const PointState* samples = states.data();
    for (const Square& square : std::exchange(open, {})) {
      PointState low = samples[0], high = samples[0], sum{};
      for (int k = 0; k < kSamples; ++k, ++samples) {
        for (int c = 0; c < grid_.components; ++c)
          low[c] = std::min(low[c], (*samples)[c]), high[c] = std::max(high[c], (*samples)[c]),
          sum[c] += (*samples)[c];
      }
      const bool crossed = depth < kQuarterings && state_.distance(low, high) > kFractionAcross * jump;
      for (int k = 0; crossed && k < 4; ++k)
        open.push_back({square.x + sign(k, 0) * scale / 2 * half(0, square.part),
                        square.y + sign(k, 1) * scale / 2 * half(1, square.part), square.part});
      for (int c = 0; !crossed && c < grid_.components; ++c) means[square.part][c] += weight * sum[c];
    }
  }
  return means;
}

void InitialData::sample(Field& u, Field& jumps) const {
  interpolate(u, 0);
  jumps.resize(grid_.batches, 1);
  grid_.exchange_for_batches(u, grid_.traces, "face_jumps", grid_.batches,
                             [&](int b) { jumps(b, 0) = jumps_at_faces(u, b); });
  raise_at_boundary(u, jumps);
  grid_.ranks().together([&] { mend_jumps_within(u, jumps); });
}

void InitialData::mend_jumps_within(Field& u, Field& jumps) const {
  Places nodes(grid_, state_.problem, true);
  for_each_batch("initial_jumps", grid_.batches, [&](int b) {
    const Pack within = keep(grid_.exists[b], jumps_within(u[b], nodes.at(b, 0)));
    jumps(b, 0) = max(jumps(b, 0), within);
    for (int l = 0; l < kLanes; ++l) {
      if (lane(within, l) == 0) continue;
      const std::vector<PointState> means = part_means(b * kLanes + l, lane(within, l));
      for (int k = 0; k < grid_.entries(); ++k) lane(u(b, k), l) = means[k % grid_.points][k / grid_.points];
    }
  });
}

void InitialData::probe(const Field& u, double count, double enough, Field& missed) const {
  const double spacing = std::sqrt(grid_.domain.volume() / count);
  const auto probes = static_cast<int>(std::lround(std::sqrt(grid_.cell) / spacing));
  if (probes < grid_.n) return;
  std::vector<double> xi(probes);
  for (int k = 0; k < probes; ++k) xi[k] = (2.0 * k + 1) / probes - 1;
  const KernelMatrix to_probes = for_kernels(interpolation_matrix(grid_.element.rule.nodes, xi));
  Places places(grid_, state_.problem, true, 0, xi, xi);
  const int points = probes * probes;
  std::vector<Pack> exact(static_cast<std::size_t>(grid_.components) * points), values(points), halfway;
  for_each_batch("probe_initial", grid_.active_batches, [&](int b) {
    if (!xsimd::any(grid_.active[b] & (missed(b, 0) <= Pack(enough)))) return;
    state_.on_packs(points, places.at(b, 0), exact.data());
    for (int c = 0; c < grid_.components; ++c) {
      multiply_both_axes(to_probes, u[b] + c * grid_.points, halfway, values.data());
      Pack squares(0);
      for (int k = 0; k < points; ++k)
        squares += (values[k] - exact[c * points + k]) * (values[k] - exact[c * points + k]);
      missed(b, 0) = max(
          missed(b, 0), keep(grid_.active[b], state_.units.weights[c] * sqrt(grid_.cell / points * squares)));
    }
  });
}

}  // namespace coppice::plane
