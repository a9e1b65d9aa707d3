#include "support/exact_solutions.hpp"

#include <algorithm>
#include <cmath>

namespace coppice::test {
namespace {

/// Samples the interval, and then ever smaller ones around the best sample.
double minimiser(const std::function<double(double)>& function, double from, double to) {
  double best = from;
  for (const int samples : {200, 20, 20, 20}) {
    const double step = (to - from) / samples;
    double minimum = HUGE_VAL;
    for (int k = 0; k <= samples; ++k) {
      if (const double value = function(from + k * step); value < minimum)
        minimum = value, best = from + k * step;
    }
    from = std::max(from, best - step);
    to = std::min(to, best + step);
  }
  return best;
}

}  // namespace

RiemannSolution::RiemannSolution(GasState left, GasState right, double gamma)
    : left_(left), right_(right), gamma_(gamma) {
  double low = 1e-30 * std::min(left.pressure, right.pressure);
  double high = 1e10 * std::max(left.pressure, right.pressure);
  for (int k = 0; k < 100; ++k) {
    pressure_ = std::sqrt(low * high);
    const double gap =
        wave_curve(left, pressure_) + wave_curve(right, pressure_) + right.velocity - left.velocity;
    (gap < 0 ? low : high) = pressure_;
  }
  velocity_ =
      (left.velocity + right.velocity + wave_curve(right, pressure_) - wave_curve(left, pressure_)) / 2;
}

double RiemannSolution::sound(const GasState& state) const {
  return std::sqrt(gamma_ * state.pressure / state.density);
}

double RiemannSolution::wave_curve(const GasState& outer, double pressure) const {
  if (pressure <= outer.pressure) {
    return 2 * sound(outer) / (gamma_ - 1) *
           (std::pow(pressure / outer.pressure, (gamma_ - 1) / (2 * gamma_)) - 1);
  }
  return (pressure - outer.pressure) *
         std::sqrt(2 / (outer.density * ((gamma_ + 1) * pressure + (gamma_ - 1) * outer.pressure)));
}

double RiemannSolution::front_speed(const GasState& outer) const {
  return sound(outer) *
         std::sqrt(1 + (gamma_ + 1) / (2 * gamma_) * std::max(pressure_ / outer.pressure - 1, 0.0));
}

double RiemannSolution::max_speed() const {
  return std::max(std::abs(left_.velocity - front_speed(left_)),
                  std::abs(right_.velocity + front_speed(right_)));
}

GasState RiemannSolution::state(double speed) const {
  const GasState& outer = speed < velocity_ ? left_ : right_;
  const double direction = speed < velocity_ ? -1 : 1;
  const double outward = direction * (speed - outer.velocity);
  if (outward >= front_speed(outer)) return outer;
  const double ratio = pressure_ / outer.pressure;
  const double mu = (gamma_ - 1) / (gamma_ + 1);
  if (ratio > 1) return {outer.density * (ratio + mu) / (mu * ratio + 1), velocity_, pressure_};
  const double sound_ratio = std::max(1 - mu + mu * outward / sound(outer), 0.0);
  const double in_fan = std::pow(sound_ratio, 2 / (gamma_ - 1));
  if (const double star = std::pow(ratio, 1 / gamma_); in_fan < star)
    return {outer.density * star, velocity_, pressure_};
  return {outer.density * in_fan, speed - direction * sound_ratio * sound(outer),
          outer.pressure * std::pow(in_fan, gamma_)};
}

std::array<double, 3> RiemannSolution::conserved(double speed) const {
  const auto [density, velocity, pressure] = state(speed);
  return {density, density * velocity, pressure / (gamma_ - 1) + density * velocity * velocity / 2};
}

double scalar_riemann(const std::function<double(double)>& flux, double left, double right, double speed) {
  const double sign = left < right ? 1 : -1;
  return minimiser([&](double u) { return sign * (flux(u) - speed * u); }, std::min(left, right),
                   std::max(left, right));
}

double lax_oleinik(const std::function<double(double)>& antiderivative, double bound, double x, double t) {
  return minimiser([&](double u) { return antiderivative(x - u * t) + t * u * u / 2; }, -bound, bound);
}

}  // namespace coppice::test
