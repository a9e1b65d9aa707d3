#include "formula/table.hpp"

#include <algorithm>
#include <cmath>

namespace coppice::formula {
namespace {

/// A weighted harmonic mean of the chords on both sides, and 0 at an extremum.
double inner_slope(double left, double right, double left_width, double right_width) {
  if (left == 0 || right == 0 || (left > 0) != (right > 0)) return 0;
  const double fraction = (left_width + 2 * right_width) / (3 * (left_width + right_width));
  return 1 / (fraction / left + (1 - fraction) / right);
}

/// The slope at an end: that of the parabola through the three nearest points, limited so that the last piece
/// stays monotone.
double end_slope(double last, double next, double last_width, double next_width) {
  const double slope = last + (last - next) * last_width / (last_width + next_width);
  return std::clamp(slope, std::min(3 * last, 0.0), std::max(3 * last, 0.0));
}

}  // namespace

Table::Table(std::vector<double> knots, const std::vector<double>& values)
    : knots_(std::move(knots)), before_(values.front()), after_(values.back()) {
  const std::size_t count = knots_.size() - 1;
  const auto width = [&](std::size_t k) { return knots_[k + 1] - knots_[k]; };
  const auto chord = [&](std::size_t k) { return (values[k + 1] - values[k]) / width(k); };
  const auto slope = [&](std::size_t k) {
    if (count == 1) return chord(0);
    if (k == 0) return end_slope(chord(0), chord(1), width(0), width(1));
    if (k == count) return end_slope(chord(k - 1), chord(k - 2), width(k - 1), width(k - 2));
    return inner_slope(chord(k - 1), chord(k), width(k - 1), width(k));
  };
  for (std::size_t k = 0; k < count; ++k) {
    const double left = slope(k) - chord(k);
    const double right = slope(k + 1) - chord(k);
    pieces_.push_back(
        {values[k], slope(k), -(2 * left + right) / width(k), (left + right) / width(k) / width(k)});
  }
}

double Table::operator()(double x) const {
  if (std::isnan(x)) return x;
  if (x < knots_.front()) return before_;
  if (x >= knots_.back()) return after_;
  const auto k = std::upper_bound(knots_.begin(), knots_.end(), x) - knots_.begin() - 1;
  const double s = x - knots_[k];
  const auto& [a, b, c, d] = pieces_[k];
  return a + s * (b + s * (c + s * d));
}

std::shared_ptr<const Table> Table::derivative() const {
  auto result = std::make_shared<Table>(*this);
  for (auto& piece : result->pieces_) piece = {piece[1], 2 * piece[2], 3 * piece[3], 0};
  result->before_ = result->after_ = 0;
  return result;
}

}  // namespace coppice::formula
