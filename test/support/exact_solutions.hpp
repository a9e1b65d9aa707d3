#pragma once

#include <array>
#include <functional>

namespace coppice::test {

struct GasState {
  double density;
  double velocity;
  double pressure;
};

/// The exact solution of the Riemann problem for a perfect gas, without vacuum. It follows chapter 4 of Toro,
/// Riemann Solvers and Numerical Methods for Fluid Dynamics.
class RiemannSolution {
 public:
  RiemannSolution(GasState left, GasState right, double gamma = 1.4);

  [[nodiscard]] double star_pressure() const { return pressure_; }
  [[nodiscard]] double star_velocity() const { return velocity_; }
  /// The density, the momentum and the energy on the ray x / t = speed.
  [[nodiscard]] std::array<double, 3> conserved(double speed) const;
  /// A bound on the speed of all its waves.
  [[nodiscard]] double max_speed() const;

 private:
  [[nodiscard]] GasState state(double speed) const;
  [[nodiscard]] double sound(const GasState& state) const;
  /// The change of velocity across the wave that takes `outer` to this pressure.
  [[nodiscard]] double wave_curve(const GasState& outer, double pressure) const;
  /// The speed of a wave's front, relative to the gas that it runs into.
  [[nodiscard]] double front_speed(const GasState& outer) const;

  GasState left_;
  GasState right_;
  double gamma_;
  double pressure_ = 0;
  double velocity_ = 0;
};

/// The entropy solution of a scalar Riemann problem on the ray x / t = speed, for any flux, by Osher's
/// formula: u minimises f(u) - speed u between the two states if left < right, and maximises it otherwise.
double scalar_riemann(const std::function<double(double)>& flux, double left, double right, double speed);

/// The entropy solution of Burgers' equation by the Lax-Oleinik formula, given an antiderivative of initial
/// data whose magnitude is at most `bound`.
double lax_oleinik(const std::function<double(double)>& antiderivative, double bound, double x, double t);

}  // namespace coppice::test
