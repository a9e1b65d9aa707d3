#include "space/line/data/initial_data.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "basis/lagrange.hpp"
#include "runtime/breakdown.hpp"
#include "space/line/terms/boundaries.hpp"

namespace coppice {
namespace {

constexpr int kScaleSamples = 257;
constexpr double kSourceProbes = 8192;
/// Differences below this share of a variable's scale are not jumps.
constexpr double kLeastJump = 1e-6;
/// Norms square the data.
constexpr double kGreatestValue = 1e150;
/// The adaptive quadrature of one element ends here, whatever the data.
constexpr int kMostEvaluations = 20000;

void store(const std::vector<PointState>& values, int slot, Field& u) {
  const int n = static_cast<int>(values.size());
  for (int k = 0; k < u.entries(); ++k) u.at(slot, k) = values[k % n][k / n];
}

/// The polynomial through nodal values, by the barycentric formula.
class Interpolant {
 public:
  explicit Interpolant(const Rule& rule) : nodes_(rule.nodes) {
    for (int i = 0; i < rule.size(); ++i)
      weights_.push_back((i % 2 == 0 ? 1 : -1) * std::sqrt(rule.weights[i]));
  }

  PointState operator()(const std::vector<PointState>& values, int components, double xi) const {
    PointState sum{};
    double total = 0;
    for (std::size_t i = 0; i < nodes_.size(); ++i) {
      if (xi == nodes_[i]) return values[i];
      const double weight = weights_[i] / (xi - nodes_[i]);
      total += weight;
      for (int c = 0; c < components; ++c) sum[c] += weight * values[i][c];
    }
    for (int c = 0; c < components; ++c) sum[c] /= total;
    return sum;
  }

 private:
  const std::vector<double>& nodes_;
  std::vector<double> weights_;
};

/// The L2 norm of `error(ξ)` on an element, from those of `count` points across the domain that lie in it.
/// Every level uses the same points, so that none loses what its parent has found.
template <class Error>
double probe_norm(const Grid& grid, int slot, double count, Error error) {
  const double per_element = count / static_cast<double>(grid.mesh.extent);
  const double first = static_cast<double>(grid.mesh.elements[slot].position) * per_element;
  double sum = 0;
  for (auto k = static_cast<Position>(std::ceil(first - 0.5));
       static_cast<double>(k) + 0.5 < first + per_element; ++k) {
    sum += std::pow(error(2 * (static_cast<double>(k) + 0.5 - first) / per_element - 1), 2);
  }
  return std::sqrt(sum * grid.width / std::max(per_element, 1.0));
}

}  // namespace

InitialData::InitialData(const Problem& problem)
    : problem_(problem),
      components_(problem.equation->components()),
      resolution_(8 * std::numeric_limits<double>::epsilon() *
                  std::max(std::abs(problem.left), std::abs(problem.right))) {
  // A variable that starts at zero, as momentum often does, reaches about its flux over the wave speed.
  PointState fluxes{};
  double speed = 0;
  for (int k = 0; k < kScaleSamples; ++k) {
    const PointState u = at(std::lerp(problem.left, problem.right, (k + 0.5) / kScaleSamples));
    PointState f{};
    flux(*problem.equation, u.data(), f.data());
    speed = std::max(speed, wave_speed(*problem.equation, u.data()));
    for (int c = 0; c < components_; ++c) {
      scales_[c] = std::max(scales_[c], std::abs(u[c]));
      fluxes[c] = std::max(fluxes[c], std::abs(f[c]));
    }
  }
  for (int c = 1; c < components_ && speed > 0; ++c) scales_[c] = std::max(scales_[c], fluxes[c] / speed);
  for (int c = 0; c < components_; ++c)
    weights_[c] = scales_[0] > 0 && scales_[c] > 0 ? scales_[0] / scales_[c] : 1;
}

PointState InitialData::at(double x) const {
  const EquationTraits& traits = problem_.equation->traits();
  PointState state{};
  for (int c = 0; c < components_; ++c) {
    state[c] = problem_.initial[c](x, 0);
    if (!std::isfinite(state[c])) throw Breakdown("the initial " + traits.primitive[c] + " is not finite", x);
    if (std::abs(state[c]) > kGreatestValue)
      throw Breakdown("the initial " + traits.primitive[c] + " exceeds the limit of 1e150", x);
  }
  for (const int c : traits.positive) {
    if (state[c] <= 0) throw Breakdown("the initial " + traits.primitive[c] + " is not positive", x);
  }
  to_conserved(*problem_.equation, state.data(), state.data());
  return state;
}

/// Extrapolates from two points just inside, which costs smooth data no accuracy.
PointState InitialData::limit_at(double x, double direction) const {
  PointState near = at(x + direction * resolution_);
  const PointState far = at(x + 2 * direction * resolution_);
  if (distance(near, far) > kLeastJump * scales_[0]) return far;
  for (int c = 0; c < components_; ++c) near[c] += near[c] - far[c];
  return near;
}

double InitialData::distance(const PointState& a, const PointState& b) const {
  double result = 0;
  for (int c = 0; c < components_; ++c) result = std::max(result, weights_[c] * std::abs(a[c] - b[c]));
  return result;
}

void InitialData::nodal_values(const Grid& grid, int slot, std::vector<PointState>& values) const {
  values.front() = limit_at(grid.x(slot, -1), 1);
  values.back() = limit_at(grid.x(slot, 1), -1);
  for (int i = 1; i < grid.degree; ++i) values[i] = at(grid.x(slot, grid.element.rule.nodes[i]));
}

void InitialData::interpolate(const Grid& grid, Field& u) const {
  grid.shape(u);
  std::vector<PointState> values(grid.points);
  for (int slot = 0; slot < grid.size(); ++slot) {
    nodal_values(grid, slot, values);
    store(values, slot, u);
  }
}

bool InitialData::sample(const Grid& grid, Field& u, Field& missed) const {
  grid.shape(u);
  missed.resize(grid.batches, 1);
  missed.fill(0);
  bool has_jumps = false;
  std::vector<PointState> values(grid.points);
  for (int slot = 0; slot < grid.size(); ++slot) {
    const Position position = grid.mesh.elements[slot].position;
    nodal_values(grid, slot, values);

    double jump = 0;
    if (position > 0 || problem_.periodic()) {
      jump = distance(values.front(), limit_at(position > 0 ? grid.x(slot, -1) : problem_.right, -1));
    }
    if (const bool inner = position + 1 < grid.mesh.extent; inner || problem_.periodic()) {
      jump = std::max(jump, distance(values.back(), limit_at(inner ? grid.x(slot, 1) : problem_.left, 1)));
    }
    for (const Side side : kSides) {
      if (grid.has_boundary(side) && slot == grid.end_slot(side))
        jump = std::max(jump, entering_jump(grid, side, side == kLeft ? values.front() : values.back()));
    }
    if (!looks_smooth(grid, values)) jump = std::max(jump, resolve_jump(grid, slot, values));
    has_jumps = has_jumps || jump > kLeastJump * scales_[0];
    missed.at(slot, 0) = jump * std::sqrt(grid.width / grid.points);

    store(values, slot, u);
  }
  return has_jumps;
}

/// The change of the flux by the boundary, over the wave speed. Data that no wave carries in do not count,
/// and viscosity makes a smooth layer of them.
double InitialData::entering_jump(const Grid& grid, Side side, const PointState& inner) const {
  const Equation& equation = *problem_.equation;
  const Boundaries boundaries(problem_, grid);
  const bool wall = boundaries.kind(side) == BoundaryKind::wall;
  if (is_viscous(equation) || (!wall && boundaries.kind(side) != BoundaryKind::dirichlet)) return 0;
  const PointState outer = wall ? boundaries.mirrored(inner) : boundaries.data_at(side, 0);
  const double speed = std::max(wave_speed(equation, inner.data()), wave_speed(equation, outer.data()));
  if (speed == 0) return 0;
  const auto [left, right] = side == kLeft ? std::pair(outer, inner) : std::pair(inner, outer);
  PointState with_boundary{};
  PointState without{};
  face_flux(equation, left.data(), right.data(), with_boundary.data());
  face_flux(equation, inner.data(), inner.data(), without.data());
  return distance(with_boundary, without) / speed;
}

bool InitialData::looks_smooth(const Grid& grid, const std::vector<PointState>& values) const {
  for (int k = std::max(grid.degree - 1, 1); k <= grid.degree; ++k) {
    PointState mode{};
    for (int i = 0; i < grid.points; ++i) {
      for (int c = 0; c < components_; ++c) mode[c] += grid.element.modal(k, i) * values[i][c];
    }
    if (distance(mode, {}) > kLeastJump * scales_[0]) return false;
  }
  return true;
}

/// Bisects wherever the Lobatto rules of degree 3 and 5 disagree. Only at a jump do they never agree.
void InitialData::integrate(double from, double to, Integral& integral) const {
  const auto mean = [&](const Rule& rule) {
    PointState sum{};
    for (int q = 0; q < rule.size(); ++q) {
      const PointState u = at(std::lerp(from, to, (rule.nodes[q] + 1) / 2));
      for (int c = 0; c < components_; ++c) sum[c] += rule.weights[q] / 2 * u[c];
    }
    integral.evaluations += rule.size();
    return sum;
  };
  const PointState accurate = mean(lobatto(6));
  const double mismatch = distance(accurate, mean(lobatto(5)));
  const bool divisible = to - from > resolution_ && integral.evaluations < kMostEvaluations;
  if (divisible && mismatch > 1e-3 * kLeastJump * std::max(scales_[0], distance(accurate, {}))) {
    integrate(from, (from + to) / 2, integral);
    integrate((from + to) / 2, to, integral);
    return;
  }
  if (to - from <= resolution_) integral.jump = std::max(integral.jump, distance(at(from), at(to)));
  for (int c = 0; c < components_; ++c) integral.value[c] += (to - from) * accurate[c];
}

/// The means on P + 1 equal parts become the coefficients of a Bernstein polynomial. It has their mean, stays
/// within their convex hull, and oscillates no more than they do.
double InitialData::resolve_jump(const Grid& grid, int slot, std::vector<PointState>& values) const {
  const int n = grid.points;
  const std::vector<double> bounds =
      map_to(equidistant(n + 1), grid.x(slot, -1) + resolution_, grid.x(slot, 1) - resolution_);
  std::vector<PointState> means(n);
  Integral integral;
  for (int k = 0; k < n; ++k) {
    integral.value = {};
    integrate(bounds[k], bounds[k + 1], integral);
    for (int c = 0; c < components_; ++c) means[k][c] = integral.value[c] / (bounds[k + 1] - bounds[k]);
  }
  if (integral.jump <= kLeastJump * scales_[0]) return 0;

  for (int i = 0; i < n; ++i) {
    std::vector<PointState> polygon = means;  // de Casteljau's algorithm
    const double s = (grid.element.rule.nodes[i] + 1) / 2;
    for (int count = n - 1; count > 0; --count) {
      for (int k = 0; k < count; ++k) {
        for (int c = 0; c < components_; ++c) polygon[k][c] = std::lerp(polygon[k][c], polygon[k + 1][c], s);
      }
    }
    values[i] = polygon[0];
  }
  return integral.jump;
}

void InitialData::probe(const Grid& grid, const Field& u, double count, double enough, Field& missed) const {
  const Interpolant interpolant(grid.element.rule);
  std::vector<PointState> values(grid.points);
  for (int slot = 0; slot < grid.size(); ++slot) {
    double& error = missed.at(slot, 0);
    if (error > enough || !grid.mesh.elements[slot].active()) continue;
    for (int k = 0; k < grid.entries(); ++k) values[k % grid.points][k / grid.points] = u.at(slot, k);
    error = std::max(error, probe_norm(grid, slot, count, [&](double xi) {
                       return distance(interpolant(values, components_, xi), at(grid.x(slot, xi)));
                     }));
  }
}

void InitialData::probe_source(const Grid& grid, double duration, double enough, Field& missed) const {
  for (int slot = 0; slot < grid.size() && !problem_.source.empty(); ++slot) {
    double& error = missed.at(slot, 0);
    if (error > enough || !grid.mesh.elements[slot].active()) continue;
    for (const double time : {0.0, duration})
      error = std::max(error, duration * source_error(grid, slot, time));
  }
}

double InitialData::source_error(const Grid& grid, int slot, double time) const {
  const auto source = [&](double xi) {
    PointState value{};
    for (int c = 0; c < components_; ++c)
      value[c] = problem_.source[c] ? problem_.source[c](grid.x(slot, xi), time) : 0;
    return value;
  };
  const Interpolant interpolant(grid.element.rule);
  std::vector<PointState> values;
  for (const double xi : grid.element.rule.nodes) values.push_back(source(xi));
  return probe_norm(grid, slot, kSourceProbes,
                    [&](double xi) { return distance(interpolant(values, components_, xi), source(xi)); });
}

}  // namespace coppice
