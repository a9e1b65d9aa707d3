#include "space/shared/bounds_limiter.hpp"

#include <algorithm>
#include <cmath>

#include "fields/launch.hpp"

namespace coppice {
namespace {

/// An excess over the bounds that is below this fraction of them is rounding.
constexpr double kRoundingOfBounds = 1e-14;

/// The components that a flow carries: the u of a scalar law, or a density, which is conserved and positive.
/// If the density is also the shock sensor, it has no jumps but shocks, and is left out.
std::vector<int> carried_components(const EquationTraits& traits) {
  if (traits.conserved.size() == 1) return {0};
  std::vector<int> result;
  for (const int variable : traits.positive) {
    const auto found = std::ranges::find(traits.conserved, traits.primitive[variable]);
    if (found != traits.conserved.end() && variable != traits.shock_sensor)
      result.push_back(static_cast<int>(found - traits.conserved.begin()));
  }
  return result;
}

}  // namespace

BoundsLimiter::BoundsLimiter(const Equation& equation, const Grid& grid, const BoundaryData& boundary,
                             const Sources& sources, Reactions& reactions)
    : equation_(equation),
      grid_(grid),
      boundary_(boundary),
      sources_(sources),
      reactions_(reactions),
      carried_(carried_components(equation.traits())),
      roughness_(grid),
      fluxes_(2 * static_cast<std::size_t>(grid.entries())),
      gains_(grid.points),
      moved_(static_cast<std::size_t>(grid.dimension()) * grid.points) {}

bool BoundsLimiter::apply(const Step& step, const std::vector<Mask>& where, Field& end) {
  open_.resize(grid_.batches);
  for (int b = 0; b < grid_.batches; ++b) open_[b] = where[b] & grid_.leaf[b];
  bool found = false;
  for (const int component : carried_) {
    component_ = component;
    if (!find_rough(end)) continue;
    found = true;
    find_bounds(step, end);
    follow_ripples(end);

    // Scaling towards the mean cannot help an element whose mean is out of bounds.
    strays_.clear();
    for (int b = 0; b < grid_.active_batches; ++b) {
      if (!xsimd::any(chosen_[b])) continue;
      const Pack mean = grid_.mass[b].mean(component, grid_.points, end[b] + component * grid_.points);
      const Mask stray = chosen_[b] & ((mean < -bounds_(b, kBelow)) | (mean > bounds_(b, kAbove)));
      for (int l = 0, slot = b * kLanes; xsimd::any(stray) && l < kLanes; ++l, ++slot) {
        if (holds_in(stray, l))
          strays_.push_back({slot, -bounds_.at(slot, kBelow), bounds_.at(slot, kAbove)});
      }
    }
    mend_means(grid_, component, strays_, end);
    for_each_batch("scale_to_bounds", grid_.active_batches, [&](int b) { scale(b, end[b]); });
  }
  return found;
}

std::pair<Pack, Pack> BoundsLimiter::range_of(const Pack* u) const {
  u += component_ * grid_.points;
  Pack low = u[0];
  Pack high = u[0];
  for (int i = 1; i < grid_.points; ++i) low = min(low, u[i]), high = max(high, u[i]);
  return {low, high};
}

bool BoundsLimiter::find_rough(const Field& end) {
  values_.resize(grid_.batches, grid_.points);
  for (int b = 0; b < grid_.batches; ++b)
    std::copy_n(end[b] + component_ * grid_.points, grid_.points, values_[b]);
  roughness_.reset(open_);
  roughness_.raise_by_own_scale(values_, grid_.components > 1);
  chosen_.resize(grid_.batches);
  Mask any(false);
  for (int b = 0; b < grid_.batches; ++b) any = any | (chosen_[b] = roughness_.ratings()(b, 0) > Pack(0));
  return grid_.ranks().any(xsimd::any(any));
}

/// A bound on |∇·(f / ρ)| from the steepest slopes between the nodes, where f / ρ is the velocity of a
/// density ρ. Along the flow, ρ' = -ρ ∇·(f / ρ).
Pack BoundsLimiter::divergence_of(int batch, const Pack* u) {
  const std::vector<double>& xi = grid_.element.rule.nodes;
  const PointPacks at = grid_.at_nodes(batch, boundary_.time(0));
  const int first = component_ * grid_.points;
  for (int k = 0; k < grid_.points; ++k) gains_[k] = 1.0 / u[first + k];
  Pack sum(0);
  for (int axis = 0; axis < grid_.dimension(); ++axis) {
    flux_along(grid_.direction(axis, batch), equation_, grid_.points, u, at, fluxes_.data());
    Pack* velocity = &fluxes_[first];
    for (int k = 0; k < grid_.points; ++k) velocity[k] *= gains_[k];
    Pack steepest(0);
    for (int i = 1, stride = grid_.stride(axis); i < grid_.n; ++i) {
      Pack change(0);
      for (int line = 0; line < grid_.face_points; ++line) {
        const int k = grid_.node_on(lower_side(axis), line) + i * stride;
        change = max(change, abs(velocity[k] - velocity[k - stride]));
      }
      steepest = max(steepest, change * (1 / (xi[i] - xi[i - 1])));
    }
    sum += 2.0 * steepest / grid_.width_along(axis, batch);
  }
  return sum;
}

/// Adds -∇·(A f) / A at a fixed state to `gains_`. The difference quotient evaluates the flux of each node's
/// state at that node and at the next one.
void BoundsLimiter::add_gains_by_medium(int batch, double time, const Pack* u) {
  const std::vector<double>& xi = grid_.element.rule.nodes;
  PointPacks at = grid_.at_nodes(batch, time);
  for (int axis = 0; axis < grid_.dimension(); ++axis) {
    const auto next = [&](int k) {
      return k + (grid_.index_along(axis, k) < grid_.degree ? 1 : -1) * grid_.stride(axis);
    };
    PointPacks moved = at;
    for (int d = 0; d < grid_.dimension(); ++d) {
      moved[d] = &moved_[d * grid_.points];
      for (int k = 0; k < grid_.points; ++k) moved_[d * grid_.points + k] = at[d][next(k)];
    }
    const FluxDirection direction = grid_.direction(axis, batch);
    flux_along(direction, equation_, grid_.points, u, at, fluxes_.data());
    flux_along(direction, equation_, grid_.points, u, moved, &fluxes_[grid_.entries()]);
    const Pack* here = &fluxes_[component_ * grid_.points];
    const Pack width = grid_.width_along(axis, batch);
    for (int k = 0; k < grid_.points; ++k) {
      const Pack area = grid_.cross_section(batch, k), next_area = grid_.cross_section(batch, next(k));
      const Pack distance =
          width / 2 * (xi[grid_.index_along(axis, next(k))] - xi[grid_.index_along(axis, k)]);
      gains_[k] +=
          (area * here[k] - next_area * here[grid_.entries() + k]) / (0.5 * (area + next_area) * distance);
    }
  }
}

/// These gains are known at both ends of the step only, so they count twice. Where the flux changes at a
/// material interface, the state must be free to jump by any amount.
void BoundsLimiter::add_gains_by_state(int batch, double time, const Field& u) {
  const bool varies =
      (equation_.traits().uses_coordinates || grid_.has_cross_section) && !equation_.traits().advective;
  if (!varies && !reactions_.act()) return;
  std::ranges::fill(gains_, Pack(0));
  if (const int n = grid_.points; reactions_.act())
    std::copy_n(reactions_.at_nodes(batch, 1, time, u) + component_ * n, n, gains_.begin());
  if (varies) add_gains_by_medium(batch, time, u[batch]);
  Pack loss = keep(Mask(varies) & grid_.at_interface(batch), Pack(HUGE_VAL));
  Pack gain = loss;
  for (int k = 0; k < grid_.points; ++k) {
    const Pack twice = 2.0 * gains_[k] / grid_.capacity(batch, component_, k);
    loss = max(loss, -twice), gain = max(gain, twice);
  }
  bounds_(batch, kLoss) = max(bounds_(batch, kLoss), loss);
  bounds_(batch, kGain) = max(bounds_(batch, kGain), gain);
}

/// Dirichlet data may enter. A gradient bounds no values, and a scalar piles up at a wall.
void BoundsLimiter::widen_at_boundary() {
  for (int point = 0; point < boundary_.size(); ++point) {
    double& below = bounds_.at(boundary_.face(point).slot, kBelow);
    double& above = bounds_.at(boundary_.face(point).slot, kAbove);
    for (int node = 0; node < boundary_.times(); ++node) {
      const auto& [rule, given] = boundary_.at(node, point);
      if (rule->boundary.kind == BoundaryKind::dirichlet) {
        below = std::max(below, -given[component_]), above = std::max(above, given[component_]);
      } else if (rule->boundary.takes_data() ||
                 (rule->boundary.has(BoundaryKind::wall) && grid_.components == 1)) {
        below = above = HUGE_VAL;
      }
    }
  }
}

void BoundsLimiter::find_bounds(const Step& step, const Field& end) {
  bounds_.resize(grid_.batches, kEntries);
  for_each_batch("find_bounds", grid_.batches, [&](int b) {
    const auto [low, high] = range_of(step.start[b]);
    bounds_(b, kBelow) = -low, bounds_(b, kAbove) = high;
    bounds_(b, kLoss) = bounds_(b, kGain) = Pack(0);
    add_gains_by_state(b, boundary_.time(0), step.start);
    add_gains_by_state(b, boundary_.time(boundary_.times() - 1), end);
    const auto [min_source, max_source] = sources_.range(b, component_);
    bounds_(b, kLoss) -= min_source, bounds_(b, kGain) += max_source;
    bounds_(b, kDivergence) = grid_.components > 1 ? divergence_of(b, end[b]) : Pack(0);
  });
  widen_at_boundary();

  // The bounds spread only across faces, so reaching a diagonal neighbour takes two passes. In a cube, a
  // neighbour that shares only a corner matters once the waves travel far along all three axes.
  const double crossed = std::min(step.crossed, static_cast<double>(grid_.mesh.active_on_all_ranks()));
  const double layers =
      std::max(std::min(grid_.dimension(), 2) * (std::floor(crossed) + 1), grid_.dimension() * crossed);
  for (int layer = 0; layer < layers; ++layer) grid_.spread_maxima(bounds_);
  // The bounds of a density widen both ways, because scaling an element for the undershoot at the foot of a
  // shock would make the shock pulsate.
  for (int b = 0; b < grid_.active_batches; ++b) {
    const Pack widening = grid_.components > 1 ? exp(step.size * bounds_(b, kDivergence)) : Pack(1);
    bounds_(b, kBelow) = bounds_(b, kBelow) / widening + step.size * bounds_(b, kLoss);
    bounds_(b, kAbove) = bounds_(b, kAbove) * widening + step.size * bounds_(b, kGain);
  }
}

/// The limited zone grows only as long as its new elements exceed their bounds. Limiting all elements would
/// clip smooth extrema.
void BoundsLimiter::follow_ripples(const Field& end) {
  reached_.resize(grid_.batches, 1);
  for (int b = 0; b < grid_.batches; ++b) reached_(b, 0) = keep(chosen_[b], Pack(1));
  for (bool spreads = true; grid_.ranks().any(spreads);) {
    spreads = false;
    grid_.spread_maxima(reached_);
    for (int b = 0; b < grid_.batches; ++b) {
      const Mask fresh = (std::exchange(reached_(b, 0), Pack(0)) > Pack(0)) & open_[b] & ~chosen_[b];
      if (!xsimd::any(fresh)) continue;
      chosen_[b] = chosen_[b] | fresh;
      const auto [low, high] = range_of(end[b]);
      const Pack below = bounds_(b, kBelow), above = bounds_(b, kAbove);
      const Pack rounding = kRoundingOfBounds * max(abs(below), abs(above));
      const Mask beyond = fresh & ((-low > below + rounding) | (high > above + rounding));
      reached_(b, 0) = keep(beyond, Pack(1));
      spreads = spreads || xsimd::any(beyond);
    }
  }
}

/// Zhang and Shu's scaling towards the mean. All components scale alike, so a contact keeps its velocity and
/// its pressure.
void BoundsLimiter::scale(int batch, Pack* u) const {
  if (!xsimd::any(chosen_[batch])) return;
  const Mass::OfBatch mass = grid_.mass[batch];
  const auto [low, high] = range_of(u);
  const Pack minimum = -bounds_(batch, kBelow);
  const Pack maximum = bounds_(batch, kAbove);
  const Pack mean = mass.mean(component_, grid_.points, u + component_ * grid_.points);
  const Pack factor = max(min(select(high > max(maximum, mean), (maximum - mean) / (high - mean), Pack(1)),
                              select(low < min(minimum, mean), (minimum - mean) / (low - mean), Pack(1))),
                          Pack(0));
  const Mask scaled = chosen_[batch] & (factor < Pack(1));
  for (int c = 0; xsimd::any(scaled) && c < grid_.components; ++c, u += grid_.points) {
    const Pack centre = mass.mean(c, grid_.points, u);
    for (int i = 0; i < grid_.points; ++i) u[i] = select(scaled, centre + factor * (u[i] - centre), u[i]);
  }
}

}  // namespace coppice
