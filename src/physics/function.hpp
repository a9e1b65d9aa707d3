#pragma once

#include <concepts>
#include <functional>
#include <span>
#include <utility>

namespace coppice {

namespace formula {
struct Expression;
}

/// A function of the place and the time, or none. Many places at once cost far less than one at a time.
class Function {
 public:
  Function() = default;
  /// From a formula whose variables are x and t, in this order.
  explicit Function(const formula::Expression& expression);
  /// From a function of two numbers.
  template <std::invocable<double, double> OfNumbers>
  requires(!std::same_as<OfNumbers, Function>)
      Function(OfNumbers function)  // NOLINT(google-explicit-constructor)
      : evaluate_([function = std::move(function)](std::span<const double> x, double t, double* values) {
          for (const double place : x) *values++ = function(place, t);
        }) {}

  explicit operator bool() const { return static_cast<bool>(evaluate_); }

  /// Writes one value for each place.
  void operator()(std::span<const double> x, double t, double* values) const { evaluate_(x, t, values); }
  double operator()(double x, double t) const {
    double value = 0;
    evaluate_({&x, 1}, t, &value);
    return value;
  }

 private:
  std::function<void(std::span<const double> x, double t, double* values)> evaluate_;
};

}  // namespace coppice
