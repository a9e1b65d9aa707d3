#include "space/line/shocks/compression_viscosity.hpp"

#include <algorithm>
#include <cmath>

#include "fields/kernel.hpp"

namespace coppice::line {
namespace {

/// Gas that crosses the mesh at this Mach number loses its ripples by upwinding.
constexpr double kSweepingMach = 0.5;
/// Slower gas needs a weak, wide viscosity against the ripples behind a shock. These constants are in element
/// widths rather than node spacings, because there is one ripple for each element.
constexpr ViscosityTuning kForRipples{0.02, 3};

}  // namespace

/// The contributions of one element to the viscosity, one to a lane. Each has an amount, and acts fully on an
/// interval of the element's reference coordinate ξ.
struct CompressionViscosity::Amounts {
  static constexpr int kCapacity = (kMaxPoints + 1 + kLanes) / kLanes;

  std::array<Pack, kCapacity> from;
  std::array<Pack, kCapacity> to;
  std::array<Pack, kCapacity> amount;
  int count = 0;
  // The interval that covers all contributions.
  double low = HUGE_VAL;
  double high = -HUGE_VAL;

  void add(double begin, double end, double value) {
    if (count % kLanes == 0) from[count / kLanes] = to[count / kLanes] = amount[count / kLanes] = Pack(0);
    lanes(from.data())[count] = begin, lanes(to.data())[count] = end, lanes(amount.data())[count++] = value;
    low = std::min(low, begin), high = std::max(high, end);
  }
};

void CompressionViscosity::evaluate(const Field& u, double step, const std::vector<Mask>& where,
                                    Field& viscosity) {
  const Field& roughness = sensor_.rate(u, where);
  for (int slot = 0; slot < grid_.size(); ++slot) {
    if (roughness.at(slot, 0) > 0) spread_element(slot, roughness.at(slot, 0), step, viscosity);
  }
  for (int b = 0; b < grid_.batches; ++b) {
    for (int i = 0; i < grid_.points; ++i) viscosity[b][i] = keep(where[b], viscosity[b][i]);
  }
}

/// The mean of the extreme speeds stands for the velocity, and half their spread for the speed of sound.
CompressionViscosity::Shock CompressionViscosity::shock_around(int slot) const {
  if (grid_.components == 1) return {};
  double peak = -HUGE_VAL;
  double drop = 0;  // the largest fall of the velocity from left to right
  double coldest = HUGE_VAL;
  double hottest = 0;
  double drift = 0;  // the speed of the hottest gas
  for (const int k : {grid_.neighbour(slot, kLeft), slot, grid_.neighbour(slot, kRight)}) {
    for (int i = 0; k != kNoElement && i < grid_.points; ++i) {
      const double fastest = speeds_.kept().at(k, speeds_.fastest() + i);
      const double velocity = (fastest + speeds_.kept().at(k, speeds_.slowest() + i)) / 2;
      const double sound = fastest - velocity;
      peak = std::max(peak, velocity);
      drop = std::max(drop, peak - velocity);
      coldest = std::min(coldest, sound);
      if (sound > hottest) hottest = sound, drift = std::abs(velocity);
    }
  }
  if (!(drop > kMinViolent * coldest && hottest > 0)) return {};
  return {smooth_step((drop / coldest - kMinViolent) / (kFullyViolent - kMinViolent)),
          1 - smooth_step(drift / hottest / kSweepingMach)};
}

void CompressionViscosity::spread_element(int slot, double roughness, double step, Field& viscosity) const {
  const std::vector<double>& xi = grid_.element.rule.nodes;
  const int last = grid_.degree;
  const double width = grid_.width_of(slot);
  const double spacing = width / grid_.points;
  const Shock shock = shock_around(slot);
  const double strength = tuning_.strength + shock.violence * kViolentStrength;
  double variation = 0;
  double moment = 0;  // the first moment of the variation in ξ
  Amounts amounts;
  struct Node {
    int slot;
    int index;
  };
  const auto add = [&](Node left, Node right, double at, double fraction) {
    double change = 0;
    double speed = 0;  // a mean over the families, weighted by their changes, so that rounding tips no switch
    double weight = 0;
    for (const int family : {speeds_.slowest(), speeds_.fastest()}) {
      const double before = speeds_.kept().at(left.slot, family + left.index);
      const double after = speeds_.kept().at(right.slot, family + right.index);
      speed += std::abs(after - before) * (before + after) / 2;
      weight += std::abs(after - before);
      change = std::max(change, std::abs(after - before) * (after > before ? kFractionOfFans : 1));
    }
    if (change == 0) return;
    speed /= weight;
    change *= fraction * roughness;
    variation += change;
    moment += change * at;
    const double travel = 2 * speed * step / width;
    amounts.add(at + std::min(travel, 0.0), at + std::max(travel, 0.0), strength * spacing * change);
  };
  if (grid_.neighbour(slot, kLeft) != kNoElement && !grid_.material.is_interface(slot))
    add({grid_.neighbour(slot, kLeft), last}, {slot, 0}, -1, 0.5);
  for (int i = 0; i < last; ++i) add({slot, i}, {slot, i + 1}, (xi[i] + xi[i + 1]) / 2, 1);
  if (grid_.neighbour(slot, kRight) != kNoElement && !grid_.material.is_interface(slot + 1))
    add({slot, last}, {grid_.neighbour(slot, kRight), 0}, 1, 0.5);
  deposit(slot, amounts, 2 * tuning_.reach / grid_.points, viscosity);
  if (const double amount = shock.violence * shock.stillness * kForRipples.strength * width * variation;
      amount > 0) {
    Amounts wide;
    wide.add(moment / variation, moment / variation, amount);
    deposit(slot, wide, 2 * kForRipples.reach, viscosity);
  }
}

void CompressionViscosity::deposit(int slot, const Amounts& amounts, double reach, Field& viscosity) const {
  // The point ξ of the current element lies at centre + radius ξ in the coordinate of the contributing
  // element.
  double centre = 0;
  double radius = 1;
  const auto move_to = [&](Side side) {
    const int next = grid_.neighbour(slot, side);
    const double other = next == kNoElement ? radius : radius * grid_.width_of(next) / grid_.width_of(slot);
    centre += outward(side) * (radius + other);
    slot = next, radius = other;
  };
  for (int k = 0; k < grid_.size() && amounts.low - reach < centre - radius; ++k) {
    if (grid_.neighbour(slot, kLeft) == kNoElement) break;
    move_to(kLeft);
  }
  const double fading = 1 / reach;
  for (int k = 0; k < grid_.size() && slot != kNoElement && amounts.high + reach > centre - radius; ++k) {
    for (int i = 0; i < grid_.points; ++i) {
      const double xi = centre + radius * grid_.element.rule.nodes[i];
      if (xi <= amounts.low - reach || xi >= amounts.high + reach) continue;
      Pack sum(0);
      for (int j = 0; j * kLanes < amounts.count; ++j)
        sum += amounts.amount[j] * smooth_step(1.0 - fading * max(amounts.from[j] - xi, xi - amounts.to[j]));
      viscosity.at(slot, i) += lane_sum(sum);
    }
    move_to(kRight);
  }
}

}  // namespace coppice::line
