#include "space/plane/shocks/bounds_limiter.hpp"

#include <cmath>

#include "fields/launch.hpp"
#include "space/plane/shocks/roughness.hpp"
#include "space/shared/capturing.hpp"

namespace coppice::plane {
namespace {

/// A flux is differentiated in the place over this share of an element.
constexpr double kFractionOfDifference = 1e-6;

}  // namespace

BoundsLimiter::BoundsLimiter(const Problem& problem, const PlaneGrid& grid, const Boundaries& boundaries,
                             const Sources& sources, Reactions& reactions)
    : equation_(*problem.equation),
      grid_(grid),
      boundaries_(boundaries),
      sources_(sources),
      reactions_(reactions),
      nodes_(grid, problem, equation_.traits().uses_coordinates),
      carried_(carried_components(equation_.traits())),
      fluxes_(2 * static_cast<std::size_t>(grid.entries())),
      moved_(grid.points) {}

bool BoundsLimiter::apply(const Step& step, const std::vector<Mask>& where, Field& end) {
  bool found = false;
  for (const int component : carried_) {
    component_ = component;
    if (!find_rough(where, end)) continue;
    found = true;
    survey(step, end);
    follow_ripples(where, end);
    strays_.clear();
    for (int b = 0; b < grid_.active_batches; ++b) {
      const Pack mean = grid_.average(end[b] + component * grid_.points);
      const Mask stray =
          (chosen_(b, 0) > Pack(0)) & ((mean < -survey_(b, kBelow)) | (mean > survey_(b, kAbove)));
      for (int l = 0; xsimd::any(stray) && l < kLanes; ++l) {
        if (holds_in(stray, l))
          strays_.push_back({b * kLanes + l, -lane(survey_(b, kBelow), l), lane(survey_(b, kAbove), l)});
      }
    }
    mend_means(grid_, component, strays_, end);
    for_each_batch("scale_to_bounds", grid_.active_batches, [&](int b) { scale(b, end[b]); });
  }
  return found;
}

std::pair<Pack, Pack> BoundsLimiter::values_of(const Pack* u) const {
  u += component_ * grid_.points;
  Pack low = u[0];
  Pack high = u[0];
  for (int i = 1; i < grid_.points; ++i) low = min(low, u[i]), high = max(high, u[i]);
  return {low, high};
}

bool BoundsLimiter::find_rough(const std::vector<Mask>& where, const Field& end) {
  const int first = component_ * grid_.points;
  const double range = grid_.components == 1 ? range_of(grid_, end, first) : 0;
  chosen_.resize(grid_.batches, 1);
  chosen_.fill(0);
  bool any = false;
  grid_.exchange_for_batches(end, grid_.traces, "find_jumps", grid_.active_batches, [&](int b) {
    if (!xsimd::any(where[b] & grid_.leaf[b])) return;
    const Pack scale = grid_.components == 1 ? Pack(range) : grid_.average(end[b] + first);
    const Mask rough = where[b] & grid_.leaf[b] &
                       (roughness_of(unresolved_part(grid_, end, first, b), scale, grid_.degree,
                                     grid_.components) > Pack(0));
    chosen_(b, 0) = keep(rough, Pack(1));
    any = any || xsimd::any(rough);
  });
  return grid_.ranks().any(any);
}

/// The greatest slopes between the nodes of f / ρ, the velocity of a density ρ. Along it, ρ' = -ρ ∇·(f / ρ).
Pack BoundsLimiter::divergence_of(int batch, const Pack* u) {
  const std::vector<double>& xi = grid_.element.rule.nodes;
  const PointPacks at = nodes_.at(batch, boundaries_.time(0));
  const int first = component_ * grid_.points;
  for (int k = 0; k < grid_.points; ++k) moved_[k] = 1.0 / u[first + k];
  Pack sum(0);
  for (const int axis : {0, 1}) {
    equation_.along(axis).flux(grid_.points, u, at, fluxes_.data());
    Pack* velocity = &fluxes_[first];
    for (int k = 0; k < grid_.points; ++k) velocity[k] *= moved_[k];
    Pack steepest(0);
    for (int i = 1, step = grid_.step(axis); i < grid_.n; ++i) {
      Pack change(0);
      for (int line = 0, k = i * step; line < grid_.n; ++line, k += grid_.step(1 - axis))
        change = max(change, abs(velocity[k] - velocity[k - step]));
      steepest = max(steepest, change * (1 / (xi[i] - xi[i - 1])));
    }
    sum += grid_.metric(axis) * steepest;
  }
  return sum;
}

/// These are known at both ends of the step only, so they count twice.
void BoundsLimiter::add_supply_by_state(int batch, double time, const Pack* u) {
  const int first = component_ * grid_.points;
  const bool varies = equation_.traits().uses_coordinates && !equation_.traits().advective;
  if (!varies && !reactions_.act()) return;
  std::vector<Pack> gains(grid_.points, Pack(0));
  if (reactions_.act()) std::copy_n(reactions_.at_nodes(batch, time, u) + first, grid_.points, gains.begin());
  for (int axis = 0; varies && axis < 2; ++axis) {
    PointPacks at = nodes_.at(batch, time);
    Pack* there = &fluxes_[grid_.entries()];
    equation_.along(axis).flux(grid_.points, u, at, fluxes_.data());
    const Pack*& coordinates = axis == 0 ? at.x : at.y;
    const auto inwards = [&](int k) {
      return (2 * (k / grid_.step(axis) % grid_.n) < grid_.n ? 1 : -1) * kFractionOfDifference *
             grid_.widths[axis];
    };
    for (int k = 0; k < grid_.points; ++k) moved_[k] = coordinates[k] + inwards(k);
    coordinates = moved_.data();
    equation_.along(axis).flux(grid_.points, u, at, there);
    for (int k = 0; k < grid_.points; ++k) gains[k] -= (there[first + k] - fluxes_[first + k]) / inwards(k);
  }
  for (const Pack& gain : gains) {
    survey_(batch, kLoss) = max(survey_(batch, kLoss), -2.0 * gain);
    survey_(batch, kGain) = max(survey_(batch, kGain), 2.0 * gain);
  }
}

/// A gradient bounds no values, and a scalar piles up at a wall.
void BoundsLimiter::survey_boundary() {
  for (int point = 0; point < boundaries_.data.edges() * grid_.n; ++point) {
    const int slot = grid_.edges[point / grid_.n].slot;
    double& below = survey_.at(slot, kBelow);
    double& above = survey_.at(slot, kAbove);
    for (int node = 0; node < boundaries_.times(); ++node) {
      const auto& [rule, given] = boundaries_.at(node, point);
      const BoundaryKind kind = rule->boundary.kind;
      if (kind == BoundaryKind::dirichlet) {
        below = std::max(below, -given[component_]), above = std::max(above, given[component_]);
      } else if (rule->boundary.takes_data() ||
                 (rule->boundary.has(BoundaryKind::wall) && grid_.components == 1)) {
        below = above = HUGE_VAL;
      }
    }
  }
}

/// Leaves the bounds in the entries kBelow and kAbove.
void BoundsLimiter::survey(const Step& step, const Field& end) {
  survey_.resize(grid_.batches, kEntries);
  for_each_batch("survey_bounds", grid_.batches, [&](int b) {
    const auto [low, high] = values_of(step.start[b]);
    survey_(b, kBelow) = -low, survey_(b, kAbove) = high;
    survey_(b, kLoss) = survey_(b, kGain) = Pack(0);
    add_supply_by_state(b, boundaries_.time(0), step.start[b]);
    add_supply_by_state(b, boundaries_.time(boundaries_.times() - 1), end[b]);
    const auto [minimum, maximum] = sources_.range(b, component_);
    survey_(b, kLoss) -= minimum, survey_(b, kGain) += maximum;
    survey_(b, kDivergence) = grid_.components > 1 ? divergence_of(b, end[b]) : Pack(0);
  });
  survey_boundary();
  // It takes two layers of neighbours to reach a corner.
  const double layers = std::min(2 * (std::floor(step.crossed) + 1),
                                 static_cast<double>(grid_.level.columns + grid_.level.rows));
  for (int layer = 0; layer < layers; ++layer) grid_.spread_maxima(survey_, spare_);
  for (int b = 0; b < grid_.batches; ++b) {
    const Pack widening = grid_.components > 1 ? exp(step.size * survey_(b, kDivergence)) : Pack(1);
    survey_(b, kBelow) = survey_(b, kBelow) / widening + step.size * survey_(b, kLoss);
    survey_(b, kAbove) = survey_(b, kAbove) * widening + step.size * survey_(b, kGain);
  }
}

/// Bounds on the other elements would clip smooth extrema.
void BoundsLimiter::follow_ripples(const std::vector<Mask>& where, const Field& end) {
  reached_.assign(chosen_);
  for (bool spreads = true; grid_.ranks().any(spreads);) {
    spreads = false;
    grid_.spread_maxima(reached_, spare_);
    for (int b = 0; b < grid_.batches; ++b) {
      const Mask fresh = (reached_(b, 0) > chosen_(b, 0)) & where[b] & grid_.leaf[b];
      reached_(b, 0) = Pack(0);
      if (!xsimd::any(fresh)) continue;
      chosen_(b, 0) += keep(fresh, Pack(1));
      const auto [low, high] = values_of(end[b]);
      const Pack rounding = kRoundingOfBounds * max(abs(survey_(b, kBelow)), abs(survey_(b, kAbove)));
      const Mask beyond =
          fresh & ((-low > survey_(b, kBelow) + rounding) | (high > survey_(b, kAbove) + rounding));
      reached_(b, 0) = keep(beyond, Pack(1));
      spreads = spreads || xsimd::any(beyond);
    }
  }
}

/// Zhang and Shu's scaling towards the mean. All components scale alike, so a contact keeps its velocity and
/// its pressure.
void BoundsLimiter::scale(int batch, Pack* u) const {
  const Mask chosen = chosen_(batch, 0) > Pack(0);
  if (!xsimd::any(chosen)) return;
  const auto [low, high] = values_of(u);
  const Pack minimum = -survey_(batch, kBelow);
  const Pack maximum = survey_(batch, kAbove);
  const Pack mean = grid_.average(u + component_ * grid_.points);
  const Pack fraction = max(min(select(high > max(maximum, mean), (maximum - mean) / (high - mean), Pack(1)),
                                select(low < min(minimum, mean), (minimum - mean) / (low - mean), Pack(1))),
                            Pack(0));
  const Mask scaled = chosen & (fraction < Pack(1));
  for (int c = 0; xsimd::any(scaled) && c < grid_.components; ++c, u += grid_.points) {
    const Pack centre = grid_.average(u);
    for (int i = 0; i < grid_.points; ++i) u[i] = select(scaled, centre + fraction * (u[i] - centre), u[i]);
  }
}

}  // namespace coppice::plane
