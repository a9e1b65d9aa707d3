#include <algorithm>
#include <cmath>

#include "fields/kernel.hpp"
#include "physics/sensor.hpp"
#include "space/line/shocks/artificial_viscosity.hpp"
#include "space/line/shocks/roughness.hpp"
#include "space/shared/capturing.hpp"

namespace coppice::line {
namespace {

/// Gas that crosses the mesh at this Mach number loses its ripples by upwinding.
constexpr double kSweepingMach = 0.5;
/// Slower gas needs a weak, wide viscosity. Its constants are in element widths, as the ripples are.
constexpr ViscosityTuning kForRipples{0.02, 3};

class CompressionViscosity final : public ArtificialViscosity {
 public:
  CompressionViscosity(const Equation& equation, const LineGrid& grid)
      : grid_(grid),
        sensor_(equation, equation.traits().primitive[equation.traits().shock_sensor]),
        positive_sensor_(std::count(equation.traits().positive.begin(), equation.traits().positive.end(),
                                    equation.traits().shock_sensor) > 0),
        tuning_(tuning_for(grid.components)),
        roughness_(grid) {}

  void evaluate(const Field& u, const WaveSpeeds& speeds, double step, const std::vector<Mask>& where,
                Field& viscosity) override {
    measure_roughness(u, speeds);
    roughness_.confine(where);
    roughness_.for_each(
        [&](int slot, double roughness) { spread_element(slot, roughness, speeds, step, viscosity); });
    for (int b = 0; b < grid_.batches; ++b) {
      for (int i = 0; i < grid_.points; ++i) viscosity[b][i] = keep(where[b], viscosity[b][i]);
    }
  }

 private:
  struct Node {
    int slot;
    int index;
  };

  /// Amounts of viscosity, each between two reference coordinates of one element. They fill lanes.
  struct Sources {
    static constexpr int kCapacity = (kMaxPoints + 1 + kLanes) / kLanes;

    std::array<Pack, kCapacity> from;
    std::array<Pack, kCapacity> to;
    std::array<Pack, kCapacity> amount;
    int count = 0;
    // The ends of them all.
    double low = HUGE_VAL;
    double high = -HUGE_VAL;

    void add(double begin, double end, double value) {
      if (count % kLanes == 0) from[count / kLanes] = to[count / kLanes] = amount[count / kLanes] = Pack(0);
      lanes(from.data())[count] = begin, lanes(to.data())[count] = end, lanes(amount.data())[count++] = value;
      low = std::min(low, begin), high = std::max(high, end);
    }
  };

  /// Both from 0 to 1.
  struct Shock {
    double violence = 0;
    double stillness = 0;  ///< of the gas behind it
  };

  /// A contact leaves the sensor and the mean speed smooth.
  void measure_roughness(const Field& u, const WaveSpeeds& speeds) {
    const int n = grid_.points;
    scales_.resize(grid_.batches, 1);
    values_.resize(grid_.batches, n);
    for (int b = 0; b < grid_.batches; ++b) std::copy_n(sensor_(n, u[b]), n, values_[b]);
    roughness_.clear();
    roughness_.raise(values_, positive_sensor_);
    if (grid_.components == 1) return;

    for (int b = 0; b < grid_.batches; ++b) {
      for (int i = 0; i < n; ++i) values_[b][i] = 0.5 * (speeds.fastest[b][i] + speeds.slowest[b][i]);
      scales_[b][0] = grid_.average(speeds.fastest[b]) - grid_.average(values_[b]);
    }
    roughness_.raise(values_, scales_);
  }

  /// The mean of the extreme speeds stands for the velocity, and half their spread for the speed of sound.
  [[nodiscard]] Shock shock_around(int slot, const WaveSpeeds& speeds) const {
    if (grid_.components == 1) return {};
    double peak = -HUGE_VAL;
    double drop = 0;  // of the velocity, from left to right
    double coldest = HUGE_VAL;
    double hottest = 0;
    double drift = 0;  // of the hottest gas
    for (const int k : {grid_.neighbour(slot, kLeft), slot, grid_.neighbour(slot, kRight)}) {
      for (int i = 0; k != kNoElement && i < grid_.points; ++i) {
        const double velocity = (speeds.fastest.at(k, i) + speeds.slowest.at(k, i)) / 2;
        const double sound = speeds.fastest.at(k, i) - velocity;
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

  void spread_element(int slot, double roughness, const WaveSpeeds& speeds, double step,
                      Field& viscosity) const {
    const std::vector<double>& xi = grid_.element.rule.nodes;
    const int last = grid_.degree;
    const double width = grid_.width_of(slot);
    const double spacing = width / grid_.points;
    const Shock shock = shock_around(slot, speeds);
    const double strength = tuning_.strength + shock.violence * kViolentStrength;
    double variation = 0;
    double moment = 0;  // of the variation, in ξ
    Sources sources;
    const auto add = [&](Node left, Node right, double at, double fraction) {
      double change = 0;
      double speed = 0;  // of the family that changes most, without a switch that rounding could tip
      double weight = 0;
      for (const Field* family : {&speeds.slowest, &speeds.fastest}) {
        const double before = family->at(left.slot, left.index);
        const double after = family->at(right.slot, right.index);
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
      sources.add(at + std::min(travel, 0.0), at + std::max(travel, 0.0), strength * spacing * change);
    };
    if (grid_.neighbour(slot, kLeft) != kNoElement && !grid_.material.is_interface(slot))
      add({grid_.neighbour(slot, kLeft), last}, {slot, 0}, -1, 0.5);
    for (int i = 0; i < last; ++i) add({slot, i}, {slot, i + 1}, (xi[i] + xi[i + 1]) / 2, 1);
    if (grid_.neighbour(slot, kRight) != kNoElement && !grid_.material.is_interface(slot + 1))
      add({slot, last}, {grid_.neighbour(slot, kRight), 0}, 1, 0.5);
    deposit(slot, sources, 2 * tuning_.reach / grid_.points, viscosity);
    if (const double amount = shock.violence * shock.stillness * kForRipples.strength * width * variation;
        amount > 0) {
      Sources wide;
      wide.add(moment / variation, moment / variation, amount);
      deposit(slot, wide, 2 * kForRipples.reach, viscosity);
    }
  }

  /// Adds the sources of an element, each fading out over `reach` beyond its ends.
  void deposit(int slot, const Sources& sources, double reach, Field& viscosity) const {
    // The coordinate ξ of the element at hand is centre + radius ξ of the first.
    double centre = 0;
    double radius = 1;
    const auto move_to = [&](Side side) {
      const int next = grid_.neighbour(slot, side);
      const double other = next == kNoElement ? radius : radius * grid_.width_of(next) / grid_.width_of(slot);
      centre += (side == kLeft ? -1 : 1) * (radius + other);
      slot = next, radius = other;
    };
    for (int k = 0; k < grid_.size() && sources.low - reach < centre - radius &&
                    grid_.neighbour(slot, kLeft) != kNoElement;
         ++k) {
      move_to(kLeft);
    }
    const double fading = 1 / reach;
    for (int k = 0; k < grid_.size() && slot != kNoElement && sources.high + reach > centre - radius; ++k) {
      for (int i = 0; i < grid_.points; ++i) {
        const double xi = centre + radius * grid_.element.rule.nodes[i];
        if (xi <= sources.low - reach || xi >= sources.high + reach) continue;
        Pack sum(0);
        for (int j = 0; j * kLanes < sources.count; ++j)
          sum +=
              sources.amount[j] * smooth_step(1.0 - fading * max(sources.from[j] - xi, xi - sources.to[j]));
        viscosity.at(slot, i) += lane_sum(sum);
      }
      move_to(kRight);
    }
  }

  const LineGrid& grid_;
  Sensor sensor_;
  bool positive_sensor_;
  ViscosityTuning tuning_;
  Field values_;
  Roughness roughness_;
  Field scales_;
};

}  // namespace

std::unique_ptr<ArtificialViscosity> make_compression_viscosity(const Equation& equation,
                                                                const LineGrid& grid) {
  return std::make_unique<CompressionViscosity>(equation, grid);
}

}  // namespace coppice::line
