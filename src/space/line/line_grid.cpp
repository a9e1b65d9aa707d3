#include "space/line/line_grid.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "fields/kernel.hpp"
#include "geometry/box_mesh.hpp"

namespace coppice::line {

LineGrid::LineGrid(const LineLevel& mesh, const Medium& medium, int degree)
    : Grid(mesh, 1, degree, medium.problem.equation->components()),
      left(medium.problem.domain.low.x),
      right(medium.problem.domain.high.x),
      material(medium, *this),
      line_(mesh),
      uneven_(medium.even() ? nullptr : &medium) {
  divisions = mesh.extent;
  produces = medium.problem.produces();
  has_capacity = material.has_capacity();
  has_cross_section = material.section.has_value();
  boundaries = box_boundaries(1);
  update();
  if (uniform()) update_metrics();
}

void LineGrid::update() {
  update_batches();
  face_batches = size() / kLanes + 1;
  boundary_sides.clear();
  boundary_faces.clear();
  axis_faces.clear();
  for (const Side side : kSides) {
    if (!has_boundary(side)) continue;
    boundary_sides.push_back(side);
    boundary_faces.push_back({end_slot(side), side, side});
    if (material.section && material.section->has_axis(side)) axis_faces.push_back(boundary_faces.back());
  }
  material.update();
  joins_.resize(face_batches + 1, 2);
  joins_.fill(0);
  for (int slot = 1; slot < size(); ++slot) {
    if (neighbour(slot, kLeft) != slot - 1) continue;
    joins_.at(slot, kAdjacent) = 1;
    joins_.at(slot, kSameMaterial) = material.is_interface(slot) ? 0 : 1;
  }
  if (!uniform()) update_metrics();
}

void LineGrid::update_metrics() {
  const bool uniform = this->uniform();
  const auto extent_at = [&](int slot) {
    if (uniform || size() == 0) return static_cast<double>(mesh.extent);
    const int within = periodic() ? (slot + size()) % size() : std::clamp(slot, 0, size() - 1);
    const auto extent = static_cast<double>(line_.extent_at(within));
    const double centre = (static_cast<double>(mesh.elements[within].position) + 0.5) / extent;
    return uneven_ == nullptr ? extent : extent / uneven_->stretch(centre);
  };
  width =
      (right - left) / static_cast<double>(mesh.extent) * (uneven_ == nullptr ? 1 : uneven_->min_stretch());
  stride_ = uniform ? 0 : 1;
  sizes_.resize(uniform ? 1 : face_batches);
  Pack before((right - left) / extent_at(-1));
  for (int b = 0; b < std::ssize(sizes_); ++b) {
    Pack extents;
    for (int l = 0; l < kLanes; ++l) lane(extents, l) = extent_at(b * kLanes + l);
    const Pack own = (right - left) / extents;
    before = window<kLanes - 1>(before, own);
    sizes_[b] = {before, own, 2.0 / own, Pack(degree * (degree + 1)) / min(before, own)};
    before = own;
  }
  weights_.resize(uniform ? 1 : batches, entries());
  for (int b = 0; b < weights_.batches(); ++b) {
    for (int k = 0; k < entries(); ++k) weights_(b, k) = 0.5 * widths(b) * element.rule.weights[k % points];
  }
  norm.assign(weights_, components);
  material.weigh(weights_);
  mass.assign(weights_, components);
}

void LineGrid::last_modes(const Pack* values, int count, Pack* modes) const {
  for (int k = 0; k < count; ++k) modes[k] = abs(dot(element.modal.row(points - count + k), values, points));
}

Pack LineGrid::squared_gradient(int batch, const Pack* values) const {
  const Variable<> n{points};
  PointValues<Variable<>> slope;
  multiply(element.gradient, n, n, values, slope.data());
  for (int i = 0; i < n; ++i) slope[i] *= slope[i];
  return metric(batch) * metric(batch) * norm[batch].integral(0, n, slope.data());
}

double LineGrid::x(int slot, double xi) const {
  const double position = static_cast<double>(mesh.elements[slot].position) + (xi + 1) / 2;
  const double fraction = position / static_cast<double>(line_.extent_at(slot));
  return uneven_ == nullptr ? std::lerp(left, right, fraction) : uneven_->x(fraction);
}

/// Material interfaces are left out, because the state may jump there without any wave.
void LineGrid::face_jumps(const Field& values, const std::vector<Mask>& /*where*/, Field& jumps) const {
  jumps.resize(batches, 1);
  const auto at_left_faces = [&](int b) {
    if (b == batches) return Pack(0);
    const Pack before = window<kLanes - 1>(values(std::max(b - 1, 0), degree), values(b, degree));
    return keep(joins_(b, kSameMaterial) > Pack(0), abs(values(b, 0) - before));
  };
  Pack next = at_left_faces(0);
  for (int b = 0; b < batches; ++b) {
    const Pack own = std::exchange(next, at_left_faces(b + 1));
    jumps(b, 0) = max(own, window<1>(own, next));
  }
  if (size() == 0 || neighbour(0, kLeft) == kNoElement) return;
  const double at_seam = std::abs(values.at(0, 0) - values.at(size() - 1, degree));
  for (const int slot : {0, size() - 1}) jumps.at(slot, 0) = std::max(jumps.at(slot, 0), at_seam);
}

/// Most neighbours are in the next lanes, so whole batches are shifted. The periodic seam is joined
/// afterwards.
void LineGrid::spread_maxima(Field& values) const {
  before_spreading_.assign(values);
  const Field& old = before_spreading_;
  for (int b = 0; b < batches; ++b) {
    const Mask has_left = joins_(b, kAdjacent) > Pack(0);
    const Mask has_right = window<1>(joins_(b, kAdjacent), joins_(b + 1, kAdjacent)) > Pack(0);
    for (int k = 0; k < values.entries(); ++k) {
      const Pack own = old(b, k);
      values(b, k) =
          max(own, max(select(has_left, window<kLanes - 1>(old(std::max(b - 1, 0), k), own), own),
                       select(has_right, window<1>(own, old(std::min(b + 1, batches - 1), k)), own)));
    }
  }
  for (int k = 0; size() > 0 && neighbour(0, kLeft) != kNoElement && k < values.entries(); ++k) {
    values.at(0, k) = std::max(values.at(0, k), old.at(size() - 1, k));
    values.at(size() - 1, k) = std::max(values.at(size() - 1, k), old.at(0, k));
  }
}

}  // namespace coppice::line
