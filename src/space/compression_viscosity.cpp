#include <algorithm>
#include <cmath>

#include "space/artificial_viscosity.hpp"
#include "space/kernel.hpp"
#include "space/sensor.hpp"
#include "space/tune.hpp"

namespace coppice {
namespace {

const double kStrength = tune("STRENGTH", 0.25);
const double kScalarStrength = tune("SSTRENGTH", 0.5);
const double kReach = tune("REACH", 2);
const double kExpansion = tune("EXPANSION", 0.0);
const double kOnset = tune("ONSET", 0.03);
const double kFull = tune("FULL", 10);

/// 0 below 0, 1 above 1, and smooth.
template <class T>
T smooth_step(T s) {
  using std::max, std::min;
  s = min(max(s, T(0)), T(1));
  return s * s * (3.0 - 2.0 * s);
}

class CompressionViscosity final : public ArtificialViscosity {
 public:
  CompressionViscosity(const Equation& equation, const Grid& grid)
      : grid_(grid),
        sensor_(equation, equation.traits().primitive[equation.traits().shock_sensor]),
        positive_sensor_(std::count(equation.traits().positive.begin(), equation.traits().positive.end(),
                                    equation.traits().shock_sensor) > 0),
        spacing_(grid.width / grid.points),
        strength_(grid.components == 1 ? kScalarStrength : kStrength) {}

  void evaluate(const Field& u, const WaveSpeeds& speeds, double step, Field& viscosity) override {
    measure_roughness(u);
    for (int b = 0; b < grid_.batches; ++b) {
      if (!xsimd::any(roughness_[b][0] > Pack(0))) continue;
      for (int l = 0; l < kLanes; ++l) {
        if (lane(roughness_[b][0], l) > 0) spread_element(b * kLanes + l, speeds, step, viscosity);
      }
    }
  }

 private:
  struct Node {
    int slot;
    int index;
  };

  void measure_roughness(const Field& u) {
    const int n = grid_.points;
    values_.resize(grid_.batches, n);
    Pack high(-HUGE_VAL);
    Pack low(HUGE_VAL);
    for (int b = 0; b < grid_.batches; ++b) {
      const Pack* values = sensor_(n, u[b]);
      std::copy_n(values, n, values_[b]);
      for (int i = 0; !positive_sensor_ && i < n; ++i) {
        high = select(grid_.exists[b], max(high, values[i]), high);
        low = select(grid_.exists[b], min(low, values[i]), low);
      }
    }
    const double range = greatest(high) + greatest(-low);
    traces_.gather(grid_, values_);
    // Across a gap in the level, or at its end, there is no jump to see.
    for (int slot = 0; slot < grid_.size(); ++slot) {
      const Element& element = grid_.mesh.elements[slot];
      if (element.left == kNoElement) traces_.minus.at(slot, 0) = traces_.plus.at(slot, 0);
      if (element.right == kNoElement) traces_.plus.at(slot + 1, 0) = traces_.minus.at(slot + 1, 0);
    }

    roughness_.resize(grid_.batches, 1);
    const int degree = grid_.degree;
    for (int b = 0; b < grid_.batches; ++b) {
      Pack unresolved = 0.25 * max(abs(traces_.minus[0][b] - traces_.plus[0][b]),
                                   abs(traces_.minus.right_of(b, 0) - traces_.plus.right_of(b, 0)));
      for (int k = std::max(degree - 1, 2); k <= degree; ++k) {
        unresolved = max(unresolved, abs(dot(grid_.element.modal.row(k), values_[b], n)));
      }
      const Pack scale = positive_sensor_ ? grid_.mean(values_[b]) : Pack(range);
      const Pack onset = kOnset / (n * n) * scale;
      roughness_[b][0] = keep(grid_.exists[b] & (unresolved > onset), smooth_step((unresolved / onset - 1.0) / kFull));
    }
  }

  void spread_element(int slot, const WaveSpeeds& speeds, double step, Field& viscosity) const {
    const Element& element = grid_.mesh.elements[slot];
    const std::vector<double>& xi = grid_.element.rule.nodes;
    const int last = grid_.degree;
    const auto add = [&](Node left, Node right, double at, double share) {
      double drop = 0;
      double rise = 0;
      double speed = 0;
      for (const Field* family : {&speeds.slowest, &speeds.fastest}) {
        const double before = family->at(left.slot, left.index);
        const double after = family->at(right.slot, right.index);
        rise = std::max(rise, after - before);
        if (before - after > drop) drop = before - after, speed = (before + after) / 2;
      }
      const double amount = share * roughness_.at(slot, 0) * strength_ * spacing_ * std::max(drop, kExpansion * rise);
      const double travel = 2 * speed * step / grid_.width;
      if (amount > 0) deposit(slot, at + std::min(travel, 0.0), at + std::max(travel, 0.0), amount, viscosity);
    };
    if (element.left != kNoElement) add({element.left, last}, {slot, 0}, -1, 0.5);
    for (int i = 0; i < last; ++i) add({slot, i}, {slot, i + 1}, (xi[i] + xi[i + 1]) / 2, 1);
    if (element.right != kNoElement) add({slot, last}, {element.right, 0}, 1, 0.5);
  }

  /// Adds `amount` between the reference coordinates `from` and `to` of an element, fading out beyond them.
  void deposit(int slot, double from, double to, double amount, Field& viscosity) const {
    const double reach = 2 * kReach / grid_.points;
    const std::vector<Element>& elements = grid_.mesh.elements;
    for (int k = 0; k < grid_.size() && from - reach < -1 && elements[slot].left != kNoElement; ++k) {
      slot = elements[slot].left, from += 2, to += 2;
    }
    for (int k = 0; k < grid_.size() && slot != kNoElement && to + reach > -1; ++k) {
      for (int i = 0; i < grid_.points; ++i) {
        const double xi = grid_.element.rule.nodes[i];
        const double distance = std::max(from - xi, xi - to);
        if (distance < reach) viscosity.at(slot, i) += amount * smooth_step(1 - distance / reach);
      }
      slot = elements[slot].right, from -= 2, to -= 2;
    }
  }

  const Grid& grid_;
  Sensor sensor_;
  bool positive_sensor_;
  double spacing_;
  double strength_;
  Field values_;
  Traces traces_;
  Field roughness_;
};

}  // namespace

std::unique_ptr<ArtificialViscosity> make_compression_viscosity(const Equation& equation, const Grid& grid) {
  return std::make_unique<CompressionViscosity>(equation, grid);
}

}  // namespace coppice
