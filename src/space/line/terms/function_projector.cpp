#include "space/line/terms/function_projector.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

#include "formula/pieces.hpp"

namespace coppice::line {
namespace {

/// The Gauss points that a smooth piece needs, besides those for the polynomial that multiplies the function.
constexpr int kPointsOfPiece = 10;
/// The limit of rough pieces in one element. An element with more jumps or peaks is far from resolving them,
/// and is refined.
constexpr int kMaxRoughPieces = 64;
/// A jump this close to a face, relative to its distance from 0, is meant to lie on it.
constexpr double kRoundingOfFaces = 4 * std::numeric_limits<double>::epsilon();

/// Legendre's polynomials up to `degree` at all points, one row for each.
void tabulate_legendre(int degree, std::span<const double> xi, std::vector<double>& basis) {
  const std::size_t n = xi.size();
  basis.assign((degree + 1) * n, 1);
  std::copy(xi.begin(), xi.end(), &basis[n]);
  for (int k = 1; k < degree; ++k) {
    const double a = (2.0 * k + 1) / (k + 1);
    for (std::size_t q = 0; q < n; ++q)
      basis[(k + 1) * n + q] = a * xi[q] * basis[k * n + q] - (a - 1) * basis[(k - 1) * n + q];
  }
}

}  // namespace

void FunctionProjector::find_rough(const Function& function, formula::Interval times, std::vector<int>& slots,
                                   double margin) const {
  slots.clear();
  for (const Patch& patch : grid_.mesh.patches)
    find_among(function, times, patch.begin, patch.end, margin, slots);
}

void FunctionProjector::find_among(const Function& function, formula::Interval times, int begin, int end,
                                   double margin, std::vector<int>& slots) const {
  const formula::Interval span{grid_.x(begin, -1) + margin, grid_.x(end - 1, 1) - margin};
  if (!function.roughness(span, times).in(Function::kX)) return;
  if (end - begin == 1) return slots.push_back(begin);
  find_among(function, times, begin, (begin + end) / 2, margin, slots);
  find_among(function, times, (begin + end) / 2, end, margin, slots);
}

void FunctionProjector::choose_rule(const Function& function, double time, formula::Interval element) {
  const double rounding = kRoundingOfFaces * std::max(std::abs(element.low), std::abs(element.high));
  const auto inside = [&](double xi) {
    const double x = element.middle() + xi * element.width() / 2;
    return std::max(std::min(x, element.high - rounding), element.low + rounding);
  };
  const std::vector<formula::Piece> pieces = formula::split(
      {-1, 1}, {.min_width = 2 * rounding / element.width(), .max_rough = kMaxRoughPieces},
      [&](formula::Interval xi) {
        return function.roughness({inside(xi.low), inside(xi.high)}, {time, time}).in(Function::kX);
      });
  const Rule& of_piece = gauss(kPointsOfPiece + (grid_.degree + 1) / 2);
  rule_.nodes.clear();
  rule_.weights.clear();
  coordinates_.clear();
  for (const formula::Piece& piece : pieces) {
    for (int q = 0; q < of_piece.size(); ++q) {
      rule_.nodes.push_back(piece.span.middle() + of_piece.nodes[q] * piece.span.width() / 2);
      rule_.weights.push_back(of_piece.weights[q] * piece.span.width() / 2);
      coordinates_.push_back(inside(rule_.nodes.back()));
    }
  }
}

double FunctionProjector::project(const Function& function, double time, int slot, Field& values) {
  choose_rule(function, time, {grid_.x(slot, -1), grid_.x(slot, 1)});
  const int n = rule_.size();
  samples_.resize(n);
  function(coordinates_, time, samples_.data());

  // Each mode is subtracted from the samples in turn, which leaves the error of the projection.
  tabulate_legendre(grid_.degree, rule_.nodes, basis_);
  std::array<double, kMaxDegree + 1> modes{};
  for (int k = 0; k <= grid_.degree; ++k) {
    const double* polynomial = &basis_[k * n];
    for (int q = 0; q < n; ++q) modes[k] += (k + 0.5) * rule_.weights[q] * polynomial[q] * samples_[q];
    for (int q = 0; q < n; ++q) samples_[q] -= modes[k] * polynomial[q];
  }
  double squares = 0;
  for (int q = 0; q < n; ++q) squares += rule_.weights[q] * samples_[q] * samples_[q];

  tabulate_legendre(grid_.degree, grid_.element.rule.nodes, basis_);
  for (int i = 0; i < grid_.points; ++i) {
    values.at(slot, i) = 0;
    for (int k = 0; k <= grid_.degree; ++k) values.at(slot, i) += modes[k] * basis_[k * grid_.points + i];
  }
  return std::sqrt(squares * grid_.width_of(slot) / 2);
}

}  // namespace coppice::line
