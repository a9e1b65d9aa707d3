#pragma once

#include <concepts>
#include <functional>
#include <memory>
#include <span>
#include <utility>
#include <vector>

#include "formula/pieces.hpp"
#include "geometry/box.hpp"

namespace coppice {

/// A function of space and time, which may be empty. Many values at once cost far less than one at a time.
class Function {
 public:
  using Numbers = std::span<const double>;
  /// The coordinates of some points, axis by axis, and then their regions. The lists beyond the dimension are
  /// empty, and so may be the regions of a box.
  using Coordinates = std::array<Numbers, kMaxDimension + 1>;

  /// The indices of the variables in a formula.
  static constexpr int kX = 0;
  static constexpr int kTime = 1;
  static constexpr int kY = 2;
  static constexpr int kZ = 3;
  static constexpr int kRegion = 4;

  Function() = default;
  /// From a formula whose variables are x, t, y, z and the region, in this order.
  explicit Function(const formula::Expression& expression);
  /// From a callable f(x, t).
  template <std::invocable<double, double> OfNumbers>
    requires(!std::same_as<OfNumbers, Function>)
  Function(OfNumbers function)  // NOLINT(google-explicit-constructor)
      : evaluate_([function = std::move(function)](const Coordinates& at, Numbers t, double* values) {
          for (const double x : at[0]) {
            for (const double time : t) *values++ = function(x, time);
          }
        }) {}

  /// From a function of the point that does not change with the time.
  [[nodiscard]] static Function of_points(std::function<double(const Point&)> function);

  explicit operator bool() const { return static_cast<bool>(evaluate_); }

  /// Writes one value for each point, or for each time.
  void operator()(Numbers x, double t, double* values) const { evaluate_({x}, {&t, 1}, values); }
  void operator()(const Coordinates& at, double t, double* values) const { evaluate_(at, {&t, 1}, values); }
  void operator()(const Point& point, Numbers t, double* values) const;
  double operator()(Point location, double t) const {
    double value = 0;
    (*this)(location, {&t, 1}, &value);
    return value;
  }

  /// The variables in which samples could miss a jump, a kink or a peak within a box. Only a formula can
  /// tell, and other functions count as smooth.
  [[nodiscard]] formula::Roughness roughness(formula::Interval x, formula::Interval t) const {
    return bounds({x.low, x.high}, t).roughness;
  }
  [[nodiscard]] formula::Bounds::Result bounds(const Box& box, formula::Interval t) const;

  /// From now on, a part of the formula counts as smooth if it is rough in many of the unexamined `pieces`,
  /// which are intervals of x. Returns whether there is such a part.
  bool ignore_parts_rough_in(const std::vector<formula::Piece>& pieces, formula::Interval t);

  [[nodiscard]] bool depends_on_time() const { return !bounds_ || bounds_->depends_on(kTime); }

 private:
  // Each call has either a single point or a single time.
  std::function<void(const Coordinates& at, Numbers t, double* values)> evaluate_;
  std::shared_ptr<const formula::Bounds> bounds_;
};

/// Collects points in the form that a Function takes.
class PointList {
 public:
  void clear() {
    for (std::vector<double>& list : lists_) list.clear();
  }
  void add(const Point& point) {
    for (int axis = 0; axis < point.dimension; ++axis) lists_[axis].push_back(point[axis]);
    lists_.back().push_back(point.region);
  }

  [[nodiscard]] int size() const { return static_cast<int>(lists_[0].size()); }
  [[nodiscard]] Point operator[](int k) const;
  [[nodiscard]] Function::Coordinates coordinates() const { return coordinates(0, size()); }
  [[nodiscard]] Function::Coordinates coordinates(int first, int count) const;

 private:
  std::array<std::vector<double>, kMaxDimension + 1> lists_;
};

}  // namespace coppice
