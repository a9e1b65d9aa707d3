#include "space/line/shocks/bounds_limiter.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "fields/kernel.hpp"
#include "space/shared/capturing.hpp"

namespace coppice::line {

BoundsLimiter::BoundsLimiter(const Equation& equation, const LineGrid& grid, const Boundaries& boundaries,
                             const Sources& sources)
    : equation_(equation),
      grid_(grid),
      boundaries_(boundaries),
      sources_(sources),
      carried_(carried_components(equation.traits())),
      roughness_(grid) {}

bool BoundsLimiter::apply(const Step& step, const std::vector<Mask>& where, Field& end) {
  bool found = false;
  for (const int component : carried_) {
    component_ = component;
    choose(step, where, end);
    if (chosen_.empty()) continue;
    found = true;
    mend_means(grid_, component, chosen_, end);
    for (const Bounded& element : chosen_) scale(element, end);
  }
  return found;
}

/// The rough leaves, their neighbours, and the ripples that trail from them. Bounds on the other elements
/// would clip smooth extrema.
void BoundsLimiter::choose(const Step& step, const std::vector<Mask>& where, const Field& end) {
  const int n = grid_.points;
  values_.resize(grid_.batches, n);
  for (int b = 0; b < grid_.batches; ++b) std::copy_n(end[b] + component_ * n, n, values_[b]);
  roughness_.clear();
  roughness_.raise(values_, grid_.components > 1);
  roughness_.confine(where);
  roughness_.confine(grid_.leaf);
  chosen_.clear();
  roughness_.for_each([&](int slot, double /*roughness*/) { chosen_.push_back({slot, 0, 0}); });
  if (chosen_.empty()) return;

  survey_step(step);
  add_supply_by_state(step, end);
  divergences_.assign(grid_.batches, std::nullopt);
  open_.resize(static_cast<std::size_t>(grid_.batches) * kLanes);
  for (int b = 0; b < grid_.batches; ++b) {
    const Pack flags = keep(where[b] & grid_.leaf[b], Pack(1));
    for (int l = 0; l < kLanes; ++l) open_[b * kLanes + l] = static_cast<char>(lane(flags, l) > 0);
  }
  for (const Bounded& element : chosen_) open_[element.slot] = 0;
  const std::size_t rough = chosen_.size();
  double rounding = 0;
  for (std::size_t k = 0; k < chosen_.size(); ++k) {
    const int slot = chosen_[k].slot;
    const Range bounds = bounds_of(slot, step, end);
    chosen_[k] = {slot, bounds.low, bounds.high};
    const Range values = values_of(end, slot);
    if (k < rough) {
      rounding = std::max(rounding, kRoundingOfBounds * std::max(-values.low, values.high));
    } else if (values.low > bounds.low - rounding && values.high < bounds.high + rounding) {
      continue;
    }
    for (const Side side : kSides) {
      const int next = grid_.neighbour(slot, side);
      if (next != kNoElement && std::exchange(open_[next], 0) != 0) chosen_.push_back({next, 0, 0});
    }
  }
}

void BoundsLimiter::survey_step(const Step& step) {
  const int n = grid_.points;
  Pack speed(0);
  for (int b = 0; b < grid_.batches; ++b) {
    for (int i = 0; i < n; ++i) speed = max(speed, keep(grid_.exists[b], step.speed(b, i)));
  }
  reach_ = step.size * lane_max(speed);

  supply_.resize(grid_.batches, 2);
  supply_.fill(0);
  for (int node = 0; node < step.times && sources_.max_value() > 0; ++node) {
    grid_.shape(values_);
    values_.fill(0);
    sources_.add(node, values_);
    for (int b = 0; b < grid_.batches; ++b) {
      for (int k = component_ * n; k < (component_ + 1) * n; ++k) {
        const Pack source = grid_.mass[b].solve(k, values_(b, k));
        const bool first = node == 0 && k == component_ * n;
        supply_(b, 0) = first ? source : min(supply_(b, 0), source);
        supply_(b, 1) = first ? source : max(supply_(b, 1), source);
      }
    }
  }
}

void BoundsLimiter::gain_by_medium(const Field& u, int batch, Pack* gain) const {
  const int n = grid_.points;
  const PointPacks at = grid_.material.at_nodes(batch, boundaries_.data.time(0));
  const auto next = [&](int i) { return i + 1 < n ? i + 1 : i - 1; };
  const auto area = [&](int i) {
    return grid_.material.section ? grid_.material.section->at_nodes()(batch, i) : Pack(1);
  };
  PointValues<Variable<>> x;
  for (int i = 0; i < n; ++i) x[i] = at.x[next(i)];
  PointValues<Variable<>, kMaxComponents> here;
  PointValues<Variable<>, kMaxComponents> there;
  equation_.flux(n, u[batch], at, here.data());
  equation_.flux(n, u[batch], {x.data(), at.t}, there.data());
  for (int i = 0, k = component_ * n; i < n; ++i, ++k) {
    gain[i] =
        (area(i) * here[k] - area(next(i)) * there[k]) /
        (0.5 * (area(i) + area(next(i))) * (x[i] - at.x[i]) * grid_.material.capacity(batch, component_, i));
  }
}

/// Reactions and a medium that varies are known at both ends of the step only, so they count twice. Where the
/// flux changes at a material interface, the state must jump by any amount.
void BoundsLimiter::add_supply_by_state(const Step& step, const Field& end) {
  const int n = grid_.points;
  const EquationTraits& traits = equation_.traits();
  const bool varies = (traits.uses_coordinates || grid_.material.section) && !traits.advective;
  for (int b = 0; (varies || !step.reactions.empty()) && b < grid_.batches; ++b) {
    Pack low(0);
    Pack high(0);
    const auto include = [&](const Pack& gain) { low = min(low, gain), high = max(high, gain); };
    for (const Rate& rate : step.reactions) {
      for (int k = component_ * n; k < (component_ + 1) * n; ++k)
        include(grid_.mass[b].solve(k, rate.values(b, k)));
    }
    for (int k = 0; varies && k < 2; ++k) {
      PointValues<Variable<>> gain;
      gain_by_medium(k == 0 ? step.start : end, b, gain.data());
      std::for_each_n(gain.begin(), n, include);
    }
    const FacePoints faces = grid_.material.at_faces(0);
    const Pack at_interface = varies ? keep(faces.left.x[b] != faces.right.x[b], Pack(HUGE_VAL)) : Pack(0);
    supply_(b, 0) += 2.0 * low - at_interface;
    supply_(b, 1) += 2.0 * high + at_interface;
  }
}

BoundsLimiter::Range BoundsLimiter::values_of(const Field& u, int slot) const {
  Range result;
  for (int i = 0; i < grid_.points; ++i) result.include(u.at(slot, component_ * grid_.points + i));
  return result;
}

/// The greatest slope between the nodes of f / ρ, the velocity of a density ρ. Along it, ρ' = -ρ (f / ρ)_x.
Pack BoundsLimiter::divergence_of(const Field& u, int batch) const {
  const int n = grid_.points;
  const std::vector<double>& xi = grid_.element.rule.nodes;
  PointValues<Variable<>, kMaxComponents> fluxes;
  equation_.flux(n, u[batch], grid_.material.at_nodes(batch, boundaries_.data.time(0)), fluxes.data());
  Pack result(0);
  Pack previous(0);
  for (int i = 0, k = component_ * n; i < n; ++i, ++k) {
    const Pack velocity = fluxes[k] / u(batch, k);
    if (i > 0) result = max(result, abs(velocity - previous) / (xi[i] - xi[i - 1]));
    previous = velocity;
  }
  return grid_.metric(batch) * result;
}

/// The values that can enter through an end. A gradient bounds none, and a scalar piles up at a wall.
BoundsLimiter::Range BoundsLimiter::beyond(Side side, const Step& step) const {
  const BoundaryKind kind = boundaries_.kind(side);
  if (kind == BoundaryKind::neumann || kind == BoundaryKind::mixed ||
      (kind == BoundaryKind::wall && grid_.components == 1))
    return {-HUGE_VAL, HUGE_VAL};
  Range result;
  for (int node = 0; node < step.times && kind == BoundaryKind::dirichlet; ++node)
    result.include(boundaries_.data.at(side, node)[component_]);
  return result;
}

BoundsLimiter::Range BoundsLimiter::bounds_of(int slot, const Step& step, const Field& end) {
  Range values;
  Range supply;
  double divergence = 0;
  const auto take = [&](int k) {
    values.include(values_of(step.start, k));
    supply.include({supply_.at(k, 0), supply_.at(k, 1)});
    if (grid_.components == 1) return;
    std::optional<Pack>& known = divergences_[k / kLanes];
    if (!known) known = max(divergence_of(step.start, k / kLanes), divergence_of(end, k / kLanes));
    divergence = std::max(divergence, lane(*known, k % kLanes));
  };
  take(slot);
  for (const Side side : kSides) {
    int k = slot;
    for (double distance = 0; distance <= reach_; distance += grid_.width_of(k)) {
      if (k == grid_.end_slot(side) && grid_.has_boundary(side)) values.include(beyond(side, step));
      k = grid_.neighbour(k, side);
      if (k == kNoElement || k == slot) break;
      take(k);
    }
  }
  if (!std::isfinite(values.high)) return values;
  // Both ways, because scaling an element for the undershoot at the foot of a shock would make the shock
  // pulsate.
  const double widening = std::exp(step.size * divergence);
  return {values.low / widening + step.size * supply.low, values.high * widening + step.size * supply.high};
}

/// Zhang and Shu's scaling towards the mean. All components scale alike, so a contact keeps its velocity and
/// its pressure.
void BoundsLimiter::scale(const Bounded& element, Field& u) const {
  const int slot = element.slot;
  const Range bounds{element.low, element.high};
  const Range values = values_of(u, slot);
  const double mean = grid_.mean(u, slot, component_);
  double fraction = 1;
  if (values.high > std::max(bounds.high, mean)) fraction = (bounds.high - mean) / (values.high - mean);
  if (values.low < std::min(bounds.low, mean))
    fraction = std::min(fraction, (bounds.low - mean) / (values.low - mean));
  if (fraction == 1) return;
  fraction = std::max(fraction, 0.0);
  for (int c = 0; c < grid_.components; ++c) {
    const double centre = grid_.mean(u, slot, c);
    for (int k = c * grid_.points; k < (c + 1) * grid_.points; ++k)
      u.at(slot, k) = centre + fraction * (u.at(slot, k) - centre);
  }
}

}  // namespace coppice::line
