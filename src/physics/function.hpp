#pragma once

#include <concepts>
#include <functional>
#include <span>
#include <utility>

namespace coppice {

namespace formula {
struct Expression;
}

/// A function of the place and the time, or none. Many values at once cost far less than one at a time.
class Function {
 public:
  using Numbers = std::span<const double>;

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

 private:
  std::function<void(Numbers x, Numbers t, double* values)> evaluate_;  // of which one is a single number
};

}  // namespace coppice
