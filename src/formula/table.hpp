#pragma once

#include <array>
#include <memory>
#include <vector>

namespace coppice::formula {

/// Monotone piecewise cubic interpolation of given points, with the slopes of Fritsch and Butland. Beyond the
/// first and the last knot the function is constant.
class Table {
 public:
  /// There must be at least two `knots`, in strictly ascending order.
  Table(std::vector<double> knots, const std::vector<double>& values);

  [[nodiscard]] double operator()(double x) const;
  [[nodiscard]] std::shared_ptr<const Table> derivative() const;
  [[nodiscard]] const std::vector<double>& knots() const { return knots_; }

 private:
  std::vector<double> knots_;
  // The coefficients of each cubic in powers of the distance from its left knot.
  std::vector<std::array<double, 4>> pieces_;
  double before_;
  double after_;
};

}  // namespace coppice::formula
