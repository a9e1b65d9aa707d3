#pragma once

#include <array>
#include <memory>
#include <vector>

namespace coppice::formula {

/// A function through given points: the piecewise cubic that rises and falls only where they do, with the
/// slopes of Fritsch and Butland. Beyond its ends it keeps their values.
class Table {
 public:
  /// `knots` rise strictly, and there are two at least.
  Table(std::vector<double> knots, const std::vector<double>& values);

  [[nodiscard]] double operator()(double x) const;
  [[nodiscard]] std::shared_ptr<const Table> derivative() const;
  [[nodiscard]] const std::vector<double>& knots() const { return knots_; }

 private:
  std::vector<double> knots_;
  std::vector<std::array<double, 4>> pieces_;  // in powers of the distance from their left knots
  double before_;
  double after_;
};

}  // namespace coppice::formula
