#include "space/line/data/line_data.hpp"

#include <algorithm>
#include <cmath>

namespace coppice::line {
namespace {

/// The two rules of the adaptive quadrature must agree far better than the smallest jump would let them.
constexpr double kAgreement = 1e-3 * kMinJump;
/// The points of these two Lobatto rules.
constexpr int kFinerPoints = 6;
constexpr int kCoarserPoints = 5;
/// The adaptive quadrature of one element stops after this many evaluations, whatever the data.
constexpr int kMaxEvaluations = 20000;
/// Problem::resolution() is this many rounding errors of a coordinate.
constexpr double kRoundingsInResolution = 8;

void store(const std::vector<PointState>& values, int slot, Field& u) {
  const int n = static_cast<int>(values.size());
  for (int c = 0; c < u.entries() / n; ++c) {
    for (int i = 0; i < n; ++i) u.at(slot, c * n + i) = values[i][c];
  }
}

}  // namespace

bool LineData::is_jump(double size) const { return size > kMinJump * state_.units.scale; }

/// Extrapolates from two points just beside x, which costs smooth data no accuracy. A third point shows
/// whether the first two differ by a slope or by a jump.
PointState LineData::limit_at(double x, double direction) const {
  const double offset = direction * resolution_;
  std::array<PointState, 3> states{};
  state_.on_line(std::array{x + offset, x + 2 * offset, x + 3 * offset}, states.data());
  auto& [near, far, beyond] = states;
  if (is_jump(state_.distance(near, far) - 2 * state_.distance(far, beyond))) return far;
  for (int c = 0; c < grid_.components; ++c) near[c] += near[c] - far[c];
  return near;
}

void LineData::nodal_values(int slot, double shift, std::vector<PointState>& values) const {
  std::array<double, kMaxDegree> inner{};
  for (int i = 1; i < grid_.degree; ++i)
    inner[i - 1] = grid_.x(slot, grid_.element.rule.nodes[i] + 2 * shift);
  values.front() = limit_at(grid_.x(slot, 2 * shift - 1), 1);
  state_.on_line(std::span(inner).first(grid_.degree - 1), &values[1]);
  values.back() = limit_at(grid_.x(slot, 2 * shift + 1), -1);
}

void LineData::interpolate_initial(Field& u, double shift) const {
  grid_.shape(u);
  std::vector<PointState> values(grid_.points);
  for (int slot = 0; slot < grid_.size(); ++slot) {
    nodal_values(slot, slot + 1 < grid_.size() ? shift : 0, values);
    store(values, slot, u);
  }
}

void LineData::sample_inside(Field& u, Field& jumps) const {
  grid_.shape(u);
  jumps.resize(grid_.batches, 1);
  jumps.fill(0);
  std::vector<PointState> values(grid_.points);
  for (int slot = 0; slot < grid_.size(); ++slot) {
    nodal_values(slot, 0, values);
    double jump =
        std::max(jump_at_end(slot, kLeft, values.front()), jump_at_end(slot, kRight, values.back()));
    if (!state_.problem.stored_pieces.empty()) {
      jump = project_stored(slot, values);
    } else if (!looks_smooth(values)) {
      jump = std::max(jump, resolve_jump(slot, values));
    }
    jumps.at(slot, 0) = jump;
    store(values, slot, u);
  }
}

double LineData::jump_at_end(int slot, Side side, const PointState& inner) const {
  if (grid_.mesh.elements[slot].position != (side == kLeft ? 0 : grid_.mesh.extent - 1)) {
    const double x = grid_.x(slot, outward(side));
    const PointState outer = limit_at(x, outward(side));
    if (!std::ranges::binary_search(state_.problem.interfaces, x)) return state_.distance(inner, outer);
    return side == kLeft ? state_.jump_at_interface(x, outer, inner)
                         : state_.jump_at_interface(x, inner, outer);
  }
  if (!grid_.periodic()) return 0;
  return state_.distance(inner, limit_at(side == kLeft ? grid_.right : grid_.left, outward(side)));
}

bool LineData::looks_smooth(const std::vector<PointState>& values) const {
  for (int k = std::max(grid_.degree - 1, 1); k <= grid_.degree; ++k) {
    PointState mode{};
    for (int i = 0; i < grid_.points; ++i) {
      for (int c = 0; c < grid_.components; ++c) mode[c] += grid_.element.modal(k, i) * values[i][c];
    }
    if (is_jump(state_.distance(mode, {}))) return false;
  }
  return true;
}

/// Bisects wherever two Lobatto rules disagree. Only at a jump does that go on until the rounding of x
/// explains the difference.
void LineData::integrate(double from, double to, Integral& integral) const {
  static const std::array rules{&lobatto(kFinerPoints), &lobatto(kCoarserPoints)};
  std::array<double, kFinerPoints + kCoarserPoints> coordinates{};
  for (int k = 0; const Rule* rule : rules) {
    for (const double xi : rule->nodes) coordinates[k++] = std::lerp(from, to, (xi + 1) / 2);
  }
  std::array<PointState, coordinates.size()> states;
  state_.on_line(coordinates, states.data());
  integral.evaluations += static_cast<int>(coordinates.size());
  const auto mean = [&](const Rule& rule, const PointState* u) {
    PointState sum{};
    for (int c = 0; c < grid_.components; ++c) {
      for (int q = 0; q < rule.size(); ++q) sum[c] += rule.weights[q] / 2 * u[q][c];
    }
    return sum;
  };

  const PointState accurate = mean(*rules[0], states.data());
  const double mismatch = state_.distance(accurate, mean(*rules[1], &states[kFinerPoints]));
  const bool divisible = to - from > resolution_ && integral.evaluations < kMaxEvaluations;
  const double change = state_.distance(states.front(), states.back());
  const double by_rounding = change * resolution_ / (kRoundingsInResolution * (to - from));
  if (divisible &&
      mismatch > kAgreement * std::max(state_.units.scale, state_.distance(accurate, {})) + by_rounding) {
    integrate(from, (from + to) / 2, integral);
    integrate((from + to) / 2, to, integral);
    return;
  }
  if (to - from <= kRoundingsInResolution * resolution_) integral.jump = std::max(integral.jump, change);
  for (int c = 0; c < grid_.components; ++c) {
    integral.value[c] += (to - from) * accurate[c];
    for (int q = 0; grid_.material.weighted() && q < kFinerPoints; ++q) {
      const Problem& problem = state_.problem;
      const double density =
          problem.capacity_at(coordinates[q], c) * (problem.area ? problem.area(coordinates[q], 0) : 1);
      integral.total[c] += (to - from) * rules[0]->weights[q] / 2 * density * states[q][c];
    }
  }
}

/// The means on P + 1 equal parts of the element become the coefficients of a Bernstein polynomial. That
/// polynomial has their mean, stays within their convex hull, and oscillates no more than they do.
double LineData::resolve_jump(int slot, std::vector<PointState>& values) const {
  const int n = grid_.points;
  const std::vector<double> bounds =
      map_to(equidistant(n + 1), grid_.x(slot, -1) + resolution_, grid_.x(slot, 1) - resolution_);
  std::vector<PointState> means(n);
  Integral integral;
  for (int k = 0; k < n; ++k) {
    integral.value = {};
    integrate(bounds[k], bounds[k + 1], integral);
    for (int c = 0; c < grid_.components; ++c) means[k][c] = integral.value[c] / (bounds[k + 1] - bounds[k]);
  }
  if (!is_jump(integral.jump)) return 0;

  for (int i = 0; i < n; ++i) {
    std::vector<PointState> polygon = means;  // de Casteljau's algorithm
    const double s = (grid_.element.rule.nodes[i] + 1) / 2;
    for (int count = n - 1; count > 0; --count) {
      for (int k = 0; k < count; ++k) {
        for (int c = 0; c < grid_.components; ++c)
          polygon[k][c] = std::lerp(polygon[k][c], polygon[k + 1][c], s);
      }
    }
    values[i] = polygon[0];
  }
  if (grid_.material.weighted()) keep_totals(slot, integral.total, values);
  return integral.jump;
}

void LineData::keep_totals(int slot, const PointState& totals, std::vector<PointState>& values) const {
  const Mass::OfBatch mass = grid_.mass[slot / kLanes];
  const auto lacking = [&](int c) {
    double rest = totals[c];
    for (int i = 0; i < grid_.points; ++i)
      rest -= lane(mass.times(c * grid_.points + i, Pack(values[i][c])), slot % kLanes);
    return lane(mass.spread(c, Pack(rest)), slot % kLanes);
  };
  for (int c = 0; c < grid_.components; ++c) {
    const double need = lacking(c);
    const auto [low, high] = std::ranges::minmax(values, {}, [c](const PointState& u) { return u[c]; });
    const double bound = need > 0 ? high[c] : low[c];
    const double room = bound - (lane(mass.spread(c, Pack(totals[c])), slot % kLanes) - need);
    const double fraction = room * need > 0 ? std::min(need / room, 1.0) : 0;
    for (PointState& u : values) u[c] += fraction * (bound - u[c]);
  }
}

/// The stored pieces differ at their faces by their discretisation errors. These are no jumps of the data, so
/// only the jumps that the pieces record count.
double LineData::project_stored(int slot, std::vector<PointState>& values) const {
  const std::vector<StoredPiece>& pieces = state_.problem.stored_pieces;
  const double left = grid_.x(slot, -1);
  const double right = grid_.x(slot, 1);
  std::vector<PointState> modes(grid_.points);
  std::vector<PointState> states;
  const auto reference = [&](double x) { return std::clamp(2 * (x - left) / (right - left) - 1, -1.0, 1.0); };
  double jump = 0;
  for (auto piece = std::ranges::upper_bound(pieces, left, {}, &StoredPiece::right);
       piece != pieces.end() && piece->left < right; ++piece) {
    const double from = reference(piece->left);
    const double to = reference(piece->right);
    const Rule& rule = gauss((piece->degree + grid_.degree) / 2 + 1);
    const std::vector<double> xi = map_to(rule.nodes, from, to);
    states.resize(xi.size());
    state_.on_line(map_to(xi, left, right), states.data());
    for (int k = 0; k < grid_.points; ++k) {
      for (int q = 0; q < rule.size(); ++q) {
        const double weight =
            (k + 0.5) * (to - from) / 2 * rule.weights[q] * static_cast<double>(legendre(k, xi[q]));
        for (int c = 0; c < grid_.components; ++c) modes[k][c] += weight * states[q][c];
      }
    }
    PointState jumps{};
    std::ranges::copy(piece->jumps, jumps.begin());
    jump = std::max(jump, state_.distance(jumps, {}));
  }
  std::ranges::fill(values, PointState{});
  for (int i = 0; i < grid_.points; ++i) {
    for (int k = 0; k < grid_.points; ++k) {
      const auto basis = static_cast<double>(legendre(k, grid_.element.rule.nodes[i]));
      for (int c = 0; c < grid_.components; ++c) values[i][c] += basis * modes[k][c];
    }
  }
  return state_.problem.equation->traits().jumps == Jumps::carried ? jump : 0;
}

}  // namespace coppice::line
