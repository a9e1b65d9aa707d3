#include "space/line/line_grid.hpp"

#include <algorithm>
#include <cmath>

#include "fields/kernel.hpp"

namespace coppice::line {

LineGrid::LineGrid(const LineLevel& mesh, double left, double right, int degree, int components,
                   const Medium* medium)
    : Grid(mesh, degree, (right - left) / static_cast<double>(mesh.extent)),
      element(reference_element(degree)),
      left(left),
      right(right),
      material(medium, *this),
      line_(mesh),
      uneven_(medium != nullptr && !medium->even() ? medium : nullptr) {
  this->components = components;
  points = degree + 1;
  produces = medium != nullptr && medium->problem.produces();
  update();
  if (alike()) measure();
}

void LineGrid::update() {
  update_batches();
  face_batches = size() / kLanes + 1;
  for (const Side side : kSides) touches_[side] = size() > 0 && mesh.elements[end_slot(side)].active();
  ++version;
  material.update();
  if (!alike()) measure();
}

void LineGrid::measure() {
  const bool alike = this->alike();
  const auto extent_at = [&](int slot) {
    if (alike || size() == 0) return static_cast<double>(mesh.extent);
    const int within = periodic() ? (slot + size()) % size() : std::clamp(slot, 0, size() - 1);
    const auto extent = static_cast<double>(line_.extent_at(within));
    return uneven_ == nullptr
               ? extent
               : extent /
                     uneven_->stretch((static_cast<double>(mesh.elements[within].position) + 0.5) / extent);
  };
  width = cell =
      (right - left) / static_cast<double>(mesh.extent) * (uneven_ == nullptr ? 1 : uneven_->min_stretch());
  stride_ = alike ? 0 : 1;
  sizes_.resize(alike ? 1 : face_batches);
  Pack before((right - left) / extent_at(-1));
  for (int b = 0; b < std::ssize(sizes_); ++b) {
    Pack extents;
    for (int l = 0; l < kLanes; ++l) lane(extents, l) = extent_at(b * kLanes + l);
    const Pack own = (right - left) / extents;
    before = window<kLanes - 1>(before, own);
    sizes_[b] = {before, own, 2.0 / own, Pack(degree * (degree + 1)) / min(before, own)};
    before = own;
  }
  weights_.resize(alike ? 1 : batches, entries());
  for (int b = 0; b < weights_.batches(); ++b) {
    for (int first = 0; first < entries(); first += points) {
      for (int i = 0; i < points; ++i) weights_(b, first + i) = 0.5 * widths(b) * element.rule.weights[i];
    }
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

void LineGrid::place_nodes(Field& places) const {
  places.resize(batches, points);
  for (int slot = 0; slot < batches * kLanes; ++slot) {
    for (int i = 0; i < points; ++i)
      places.at(slot, i) = x(std::min(slot, size() - 1), element.rule.nodes[i]);
  }
}

Pack LineGrid::average(const Pack* values) const {
  return 0.5 * dot(element.rule.weights.data(), values, points);
}

}  // namespace coppice::line
