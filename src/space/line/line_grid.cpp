#include "space/line/line_grid.hpp"

#include <algorithm>
#include <cmath>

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
  jumps.fill(0);
  for (int slot = 0; slot < size(); ++slot) {
    const int before = neighbour(slot, kLeft);
    if (before == kNoElement || material.is_interface(slot)) continue;
    const double jump = std::abs(values.at(slot, 0) - values.at(before, degree));
    for (const int k : {before, slot}) jumps.at(k, 0) = std::max(jumps.at(k, 0), jump);
  }
}

/// Most neighbours are in the next lanes, so whole batches are shifted. The periodic seam is joined
/// afterwards.
void LineGrid::spread_maxima(Field& values) const {
  before_spreading_.assign(values);
  const Field& old = before_spreading_;
  for (int b = 0; b < batches; ++b) {
    const auto follows = [&](Side side, int step) {
      return mask_where([&](int l) {
        return b * kLanes + l < size() && b * kLanes + l + step >= 0 &&
               neighbour(b * kLanes + l, side) == b * kLanes + l + step;
      });
    };
    const Mask has_left = follows(kLeft, -1), has_right = follows(kRight, 1);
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
