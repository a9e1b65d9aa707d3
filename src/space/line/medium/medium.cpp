#include "space/line/medium/medium.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "basis/quadrature.hpp"
#include "physics/material_interfaces.hpp"

namespace coppice::line {
namespace {

constexpr int kGaussPoints = 16;
/// The relative tolerance of ∫ c A dx: a few rounding errors of a sum over the Gauss points.
constexpr double kRoundingOfContents = 2e-15;
/// The adaptive quadrature bisects at most this often. Only the rounding of x near the axis, or the
/// singularity of a root, keeps it from converging sooner.
constexpr int kMaxHalvings = 8;
/// Adaptation keeps making new elements, so the cache of their contents is cleared at this size.
constexpr std::size_t kMaxCachedContents = 100000;

}  // namespace

Medium::Medium(const Problem& problem, Position base_elements)
    : problem(problem), coordinates_{problem.domain.low.x} {
  Position face = 0;
  for (Position left_over = std::ssize(problem.interfaces); const double interface : problem.interfaces) {
    if (base_elements < problem.min_elements()) break;
    const Position nearest = std::llround((interface - problem.domain.low.x) / problem.domain.length() *
                                          static_cast<double>(base_elements));
    face = std::clamp(nearest, face + 1, base_elements - left_over--);
    fractions_.push_back(static_cast<double>(face) / static_cast<double>(base_elements));
    coordinates_.push_back(interface);
  }
  fractions_.push_back(1);
  coordinates_.push_back(problem.domain.high.x);
  for (std::size_t k = 0; !even() && k + 1 < coordinates_.size(); ++k)
    min_stretch_ = std::min(min_stretch_, stretch(fractions_[k]));

  StateFunction weights = problem.capacity;
  if (problem.area) weights.push_back(problem.area);
  for (const Function& weight : weights) {
    for (const formula::Piece& piece : smooth_pieces(problem, weight)) breaks_.push_back(piece.span.high);
  }
  std::sort(breaks_.begin(), breaks_.end());
}

std::size_t Medium::material_at(double fraction) const {
  return std::upper_bound(fractions_.begin() + 1, fractions_.end() - 1, fraction) - fractions_.begin() - 1;
}

double Medium::x(double fraction) const {
  const std::size_t k = material_at(fraction);
  return std::lerp(coordinates_[k], coordinates_[k + 1],
                   (fraction - fractions_[k]) / (fractions_[k + 1] - fractions_[k]));
}

double Medium::stretch(double fraction) const {
  const std::size_t k = material_at(fraction);
  return (coordinates_[k + 1] - coordinates_[k]) / problem.domain.length() /
         (fractions_[k + 1] - fractions_[k]);
}

bool Medium::is_interface(double x) const {
  return std::binary_search(coordinates_.begin() + 1, coordinates_.end() - 1, x);
}

double Medium::content(int component, double from, double to) const {
  if (contents_.size() > kMaxCachedContents) contents_.clear();
  const auto [known, fresh] = contents_.try_emplace({component, from, to}, 0);
  auto next = std::upper_bound(breaks_.begin(), breaks_.end(), from);
  for (double start = from; fresh && start < to;) {
    const double end = next == breaks_.end() ? to : std::min(*next++, to);
    const double estimate = by_gauss(component, start, end);
    const double allowed = kRoundingOfContents * std::abs(estimate) * (to - from) / (end - start);
    if (end > start) known->second += integrate(component, start, end, estimate, allowed, 0);
    start = end;
  }
  return known->second;
}

double Medium::by_gauss(int component, double from, double to) const {
  const Rule& rule = gauss(kGaussPoints);
  std::array<double, kGaussPoints> x{};
  for (int q = 0; q < kGaussPoints; ++q) x[q] = std::lerp(from, to, (rule.nodes[q] + 1) / 2);
  std::array<double, kGaussPoints> capacity{};
  std::array<double, kGaussPoints> area{};
  capacity.fill(1), area.fill(1);
  if (!problem.capacity.empty()) problem.capacity[component](x, 0, capacity.data());
  if (problem.area) problem.area(x, 0, area.data());
  double sum = 0;
  for (int q = 0; q < kGaussPoints; ++q) sum += rule.weights[q] * capacity[q] * area[q];
  return sum * (to - from) / 2;
}

double Medium::integrate(int component, double from, double to, double estimate, double allowed,
                         int depth) const {
  const double middle = (from + to) / 2;
  const double left = by_gauss(component, from, middle);
  const double right = by_gauss(component, middle, to);
  if (depth == kMaxHalvings || !(std::abs(left + right - estimate) > allowed)) return left + right;
  return integrate(component, from, middle, left, allowed, depth + 1) +
         integrate(component, middle, to, right, allowed, depth + 1);
}

}  // namespace coppice::line
