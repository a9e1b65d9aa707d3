#pragma once

#include <concepts>
#include <functional>
#include <memory>
#include <span>
#include <utility>

#include "formula/bounds.hpp"

namespace coppice {

/// A function of the place and the time, or none. Many values at once cost far less than one at a time.
class Function {
 public:
  using Numbers = std::span<const double>;

  /// The numbers of the variables.
  static constexpr int kPlace = 0;
  static constexpr int kTime = 1;

  Function() = default;
  /// From a formula whose variables are x and t, in this order.
  explicit Function(const formula::Expression& expression);
  /// From a function of two numbers.
  template <std::invocable<double, double> OfNumbers>
  requires(!std::same_as<OfNumbers, Function>)
      Function(OfNumbers function)  // NOLINT(google-explicit-constructor)
      : evaluate_([function = std::move(function)](Numbers x, Numbers t, double* values) {
          for (const double place : x) {
            for (const double time : t) *values++ = function(place, time);
          }
        }) {}

  explicit operator bool() const { return static_cast<bool>(evaluate_); }

  /// Writes one value for each place, or for each time.
  void operator()(Numbers x, double t, double* values) const { evaluate_(x, {&t, 1}, values); }
  void operator()(double x, Numbers t, double* values) const { evaluate_({&x, 1}, t, values); }
  double operator()(double x, double t) const {
    double value = 0;
    evaluate_({&x, 1}, {&t, 1}, &value);
    return value;
  }

  /// What samples could miss in a box. Only a formula can tell, and other functions count as smooth.
  [[nodiscard]] formula::Roughness roughness(formula::Interval x, formula::Interval t) const;

  [[nodiscard]] bool depends_on_time() const { return !bounds_ || bounds_->depends_on(kTime); }

 private:
  std::function<void(Numbers x, Numbers t, double* values)> evaluate_;  // of which one is a single number
  std::shared_ptr<const formula::Bounds> bounds_;
};

}  // namespace coppice
