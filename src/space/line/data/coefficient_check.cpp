#include "space/line/data/coefficient_check.hpp"

#include <algorithm>
#include <cmath>

#include "physics/material_interfaces.hpp"

namespace coppice::line {

/// A profile that is not finite somewhere, such as 1 / x on the axis, cannot be approximated by polynomials.
/// Such a profile gets an infinite magnitude, which leaves it out of the check.
void CoefficientCheck::measure_profiles() {
  for (const Function& profile : state_.problem.profiles) {
    double& magnitude = magnitudes_.emplace_back(0);
    for (const formula::Piece& piece : smooth_pieces(state_.problem, profile)) {
      for (const double x : {piece.span.low, piece.span.middle(), piece.span.high}) {
        const double value = std::abs(profile(x, 0));
        magnitude = std::isfinite(value) ? std::max(magnitude, value) : HUGE_VAL;
      }
    }
  }
}

void CoefficientCheck::update() {
  if (std::exchange(version_, grid_.version) == grid_.version) return;
  if (magnitudes_.empty()) measure_profiles();
  any_ = false;
  left_out_.resize(grid_.batches, 1);
  left_out_.fill(0);
  values_.resize(grid_.batches, grid_.points);
  for (std::size_t k = 0; k < magnitudes_.size(); ++k) {
    if (!std::isnormal(magnitudes_[k])) continue;
    const Function& profile = state_.problem.profiles[k];
    projector_.find_rough(profile, {}, slots_, state_.problem.resolution());
    for (const int slot : slots_) {
      left_out_.at(slot, 0) =
          std::max(left_out_.at(slot, 0), projector_.project(profile, 0, slot, values_) / magnitudes_[k]);
      any_ = true;
    }
  }
}

void CoefficientCheck::raise(const Field& u, Field& missed) {
  if (state_.problem.profiles.empty()) return;
  update();
  if (!any_) return;
  Pack largest(state_.units.scale);
  for (int b = 0; b < grid_.batches; ++b) {
    for (int k = 0; k < grid_.entries(); ++k)
      largest = max(largest, keep(grid_.active[b], state_.units.weights[k / grid_.points] * abs(u(b, k))));
  }
  for (int b = 0; b < grid_.batches; ++b)
    missed(b, 0) = max(missed(b, 0), lane_max(largest) * left_out_(b, 0));
}

}  // namespace coppice::line
