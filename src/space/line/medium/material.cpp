#include "space/line/medium/material.hpp"

#include <algorithm>

#include "runtime/breakdown.hpp"
#include "space/line/line_grid.hpp"

namespace coppice::line {

Material::Material(const Medium& medium, const LineGrid& grid)
    : medium_(medium),
      grid_(grid),
      weighted_(medium.weighted()),
      has_coordinates_(weighted_ || medium.problem.uses_coordinates()),
      capacities_(static_cast<int>(medium.problem.capacity.size())) {
  if (medium.problem.area) section.emplace(medium.problem, grid);
}

void Material::update() {
  if (!has_coordinates_ || grid_.size() == 0) return;
  locate(grid_.element.rule.nodes, nodes_);
  const EquationTraits& traits = medium_.problem.equation->traits();
  if (traits.uses_coordinates && !traits.linear)
    locate(lobatto(over_integration_points(grid_.points)).nodes, quadrature_);
  locate_faces();
  sample_capacity();
  if (section) section->update(nodes_);
}

/// Lanes without an element repeat the last one.
void Material::locate(const std::vector<double>& points, Field& coordinates) const {
  const double inwards = medium_.problem.resolution();
  coordinates.resize(grid_.batches, static_cast<int>(points.size()));
  for (int b = 0; b < grid_.batches; ++b) {
    Pack left;
    Pack right;
    for (int l = 0; l < kLanes; ++l) {
      const int slot = std::min(b * kLanes + l, grid_.size() - 1);
      lane(left, l) = grid_.x(slot, -1);
      lane(right, l) = grid_.x(slot, 1);
    }
    for (int i = 0; i < coordinates.entries(); ++i)
      coordinates(b, i) =
          min(max(left + (points[i] + 1) / 2 * (right - left), left + inwards), right - inwards);
  }
}

void Material::locate_faces() {
  const double inwards = medium_.problem.resolution();
  const double low = grid_.left + inwards;
  const double high = grid_.right - inwards;
  faces_.resize(2, grid_.face_batches);
  for (int face = 0; face < grid_.face_batches * kLanes; ++face) {
    const double x = face < grid_.size() ? grid_.x(face, -1) : grid_.x(grid_.size() - 1, 1);
    const double apart = medium_.is_interface(x) ? inwards : 0;
    const bool on_seam = grid_.periodic() && (x == grid_.left || x == grid_.right) && face <= grid_.size();
    faces_.at(face, kLeft) = on_seam ? high : std::clamp(x - apart, low, high);
    faces_.at(face, kRight) = on_seam ? low : std::clamp(x + apart, low, high);
  }
}

bool Material::is_interface(int face) const {
  return has_coordinates_ && 0 < face && face < grid_.size() &&
         faces_.at(face, kLeft) != faces_.at(face, kRight);
}

PointInTime Material::at_end(Side side, double time) const {
  return {has_coordinates_ ? faces_.at(grid_.end_face(side), side) : 0, time};
}

void Material::sample_capacity() {
  capacity_.resize(grid_.batches, capacities_ * grid_.points);
  for (int c = 0; c < capacities_; ++c) {
    samples_.resize(grid_.batches, grid_.points);
    medium_.problem.capacity[c]({lanes(nodes_.data()), lanes(nodes_.data() + nodes_.size())}, 0,
                                lanes(samples_.data()));
    for (int b = 0; b < grid_.batches; ++b) {
      for (int i = 0; i < grid_.points; ++i) {
        capacity_(b, i * capacities_ + c) = samples_(b, i);
        if (const Mask bad = ~(samples_(b, i) > Pack(0)); xsimd::any(bad))
          throw Breakdown(Breakdown::Cause::bad_capacity, "the capacity is not positive",
                          {lane(nodes_(b, i), first_lane(bad))});
      }
    }
  }
}

/// The weights of each element are scaled to add up to the exact ∫ c A dx. That changes the mass only by the
/// error of its quadrature, and lets the transfers between the levels preserve both totals and constants.
void Material::weigh(Field& weights) {
  const int n = grid_.points;
  for (int b = 0; section && b < weights.batches(); ++b) {
    for (int k = 0; k < weights.entries(); ++k) weights(b, k) *= section->at_nodes()(b, k % n);
  }
  volume.assign(weights, grid_.components);
  for (int b = 0; weighted_ && b < weights.batches(); ++b) {
    Pack content;
    for (int c = 0; c < grid_.components; ++c) {
      for (int l = 0; l < kLanes && (c == 0 || !shares_mass()); ++l) {
        const int slot = std::min(b * kLanes + l, grid_.size() - 1);
        lane(content, l) = medium_.content(c, grid_.x(slot, -1), grid_.x(slot, 1));
      }
      Pack sum(0);
      for (int i = 0; i < n; ++i) sum += weights(b, c * n + i) *= capacity(b, c, i);
      for (int i = 0; i < n; ++i) weights(b, c * n + i) *= content / sum;
    }
  }
}

}  // namespace coppice::line
