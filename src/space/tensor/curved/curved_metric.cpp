#include "space/tensor/curved/curved_metric.hpp"

#include <algorithm>
#include <numeric>

#include "fields/launch.hpp"

namespace coppice::tensor {

template <int Dim>
Cells CurvedMetric<Dim>::cells_of(const Slots& slots) const {
  Cells cells;
  for (int l = 0; l < kLanes; ++l) {
    const int slot = std::min(slots[l], grid_.size() - 1);
    cells[l] = level_.home(slot).cell(level_.elements[slot].position);
  }
  return cells;
}

template <int Dim>
Cells CurvedMetric<Dim>::cells_of(int batch) const {
  Slots slots;
  std::iota(slots.begin(), slots.end(), batch * kLanes);
  return cells_of(slots);
}

template <int Dim>
bool CurvedMetric<Dim>::recall(int batch, const Field& before) {
  Slots slots;
  for (int l = 0; l < kLanes; ++l) {
    const int slot = std::min(batch * kLanes + l, grid_.size() - 1);
    const std::tuple key{level_.home(slot).number, level_.elements[slot].position, 0};
    const auto found = std::ranges::lower_bound(known_, key);
    if (found == known_.end() || std::get<0>(*found) != std::get<0>(key) ||
        std::get<1>(*found) != std::get<1>(key))
      return false;
    slots[l] = std::get<2>(*found);
  }
  const Gather values(before, before, slots);
  Pack* terms = terms_[batch];
  for (int k = 0, count = terms_.entries(); k < count; ++k) terms[k] = values[k];
  return true;
}

/// The terms of a mapping of a high degree cost many right-hand sides, so elements that stay keep theirs.
template <int Dim>
void CurvedMetric<Dim>::update() {
  const Field before = std::exchange(terms_, {});
  terms_.resize(grid_.batches, (1 + Dim * Dim) * grid_.points);
  for_each_batch("curved_metric", grid_.batches, [&](int b) {
    if (recall(b, before)) return;
    Pack* terms = terms_[b];
    mapper.select(cells_of(b));
    mapper.map_volume(terms, terms + grid_.points);
    for (Pack& jacobian : std::span(terms, grid_.points)) jacobian = 1.0 / jacobian;
  });
  known_.clear();
  for (int slot = 0; slot < grid_.size(); ++slot)
    known_.emplace_back(level_.home(slot).number, level_.elements[slot].position, slot);
  std::ranges::sort(known_);
  has_coordinates_ = false;
}

template <int Dim>
Metric<Dim> CurvedMetric<Dim>::summary(int batch) const {
  const Mass::OfBatch mass = grid_.norm[batch];
  const Pack* inverse = inverse_jacobian(batch);
  Metric<Dim> result;
  result.jacobian = mass.total(0) / (1 << Dim);
  for (int axis = 0; axis < Dim; ++axis) {
    const PointVectors along = vectors(batch, axis);
    Pack sum(0), largest(0);
    for (int k = 0; k < grid_.points; ++k) {
      const Pack square = square_of<Dim>(along, k) * inverse[k] * inverse[k];
      sum += mass.times(k, square), largest = max(largest, square);
    }
    result.widths[axis] = 2.0 / sqrt(largest);
    result.scales[axis] = sqrt(mass.spread(0, sum));
    result.areas[axis] = Pack(1);
  }
  result.stiffness = Pack(0);
  const Pack* all = vectors(batch, 0)[0];
  for (int k = 0, points = grid_.points; k < points; ++k) {
    Pack sum(0);
    for (int a = 0; a < Dim; ++a) {
      for (int b = 0; b <= a; ++b) {
        Pack product(0);
        for (int d = 0; d < Dim; ++d)
          product += all[(a * Dim + d) * points + k] * all[(b * Dim + d) * points + k];
        sum += a == b ? product : 2.0 * abs(product);
      }
    }
    result.stiffness = max(result.stiffness, sum * inverse[k] * inverse[k]);
  }
  return result;
}

template <int Dim>
PointVectors CurvedMetric<Dim>::on_side(int batch, Side side) const {
  on_side_.resize(static_cast<std::size_t>(Dim) * grid_.face_points);
  mapper.select(cells_of(batch));
  mapper.map_side(side, on_side_.data());
  return vectors_at<Dim>(on_side_.data(), grid_.face_points);
}

template <int Dim>
PointVectors CurvedMetric<Dim>::normals(int batch, int axis) const {
  const PointVectors along = vectors(batch, axis);
  const int points = grid_.points;
  normals_.resize(static_cast<std::size_t>(Dim) * points);
  for (int k = 0; k < points; ++k) {
    const Pack factor = 1.0 / sqrt(square_of<Dim>(along, k));
    for (int d = 0; d < Dim; ++d) normals_[d * points + k] = factor * along[d][k];
  }
  return vectors_at<Dim>(normals_.data(), points);
}

template <int Dim>
const Pack* CurvedMetric<Dim>::scales(int batch, int axis) const {
  const PointVectors along = vectors(batch, axis);
  const Pack* inverse = inverse_jacobian(batch);
  scales_.resize(grid_.points);
  for (int k = 0; Pack & scale : scales_) scale = inverse[k] * sqrt(square_of<Dim>(along, k)), ++k;
  return scales_.data();
}

template <int Dim>
PointPacks CurvedMetric<Dim>::nodes(int batch, double time) const {
  const int points = grid_.points;
  if (!std::exchange(has_coordinates_, true)) {
    coordinates_.resize(grid_.batches, Dim * points + 1);
    for_each_batch("curved_nodes", grid_.batches, [&](int b) {
      const Cells cells = cells_of(b);
      mapper.select(cells);
      mapper.map_points(grid_.element.rule.nodes, {}, coordinates_[b]);
      for (int l = 0; l < kLanes; ++l)
        lane(coordinates_(b, Dim * points), l) = level_.base->mappings->region(cells[l].block);
    });
  }
  const auto [x, y, z] = vectors_at<Dim>(coordinates_[batch], points);
  regions_.assign(std::max<std::size_t>(regions_.size(), points), coordinates_(batch, Dim * points));
  return {x, time, y, z, regions_.data()};
}

template <int Dim>
const Pack* CurvedMetric<Dim>::regions(int batch, int count) const {
  regions_.resize(std::max<std::size_t>(regions_.size(), count));
  return nodes(batch, 0).region;
}

template class CurvedMetric<2>;
template class CurvedMetric<3>;

}  // namespace coppice::tensor
