#include "space/line/grid.hpp"

#include <cmath>

namespace coppice {

void copy_active(const Layout& layout, const Field& from, Field& to) {
  const int entries = layout.entries();
  const Pack* source = from.data();
  Pack* target = to.data();
  for (const Mask active : layout.active) {
    for (int k = 0; k < entries; ++k, ++source, ++target) *target = select(active, *source, *target);
  }
}

Grid::Grid(const MeshLevel& mesh, double left, double right, int degree, int components)
    : Layout{.components = components},
      mesh(mesh),
      element(reference_element(degree)),
      left(left),
      right(right),
      width((right - left) / static_cast<double>(mesh.extent)),
      degree(degree),
      points(degree + 1) {
  for (int c = 0; c < components; ++c) {
    for (const double weight : element.rule.weights) mass.push_back(width / 2 * weight);
  }
  update();
}

void Grid::update() {
  batches = (size() + kLanes - 1) / kLanes;
  face_batches = size() / kLanes + 1;
  active_count = mesh.active_count();
  for (const Side side : kSides) touches_[side] = size() > 0 && mesh.elements[end_slot(side)].active();
  for (auto* masks : {&exists, &active, &twig, &leaf}) masks->resize(batches);
  for (int b = 0; b < batches; ++b) {
    Pack states(-1);
    for (int l = 0; l < std::min(kLanes, size() - b * kLanes); ++l) {
      lane(states, l) = static_cast<int>(mesh.elements[b * kLanes + l].state);
    }
    exists[b] = states >= Pack(0);
    twig[b] = states == Pack(static_cast<int>(ElementState::twig));
    leaf[b] = states == Pack(static_cast<int>(ElementState::leaf));
    active[b] = twig[b] | leaf[b];
  }
}

double Grid::x(int slot, double xi) const {
  const double position = static_cast<double>(mesh.elements[slot].position) + (xi + 1) / 2;
  return std::lerp(left, right, position / static_cast<double>(mesh.extent));
}

Pack Grid::mean(const Pack* values) const {
  Pack sum(0);
  for (int i = 0; i < points; ++i) sum += element.rule.weights[i] * values[i];
  return 0.5 * sum;
}

double Grid::mean(const Field& field, int slot, int component) const {
  return lane(mean(field[slot / kLanes] + component * points), slot % kLanes);
}

void Traces::resize(const Grid& grid, int components) {
  minus.resize(components, grid.face_batches);
  plus.resize(components, grid.face_batches);
}

void Traces::gather(const Grid& grid, const Field& field, int n) {
  const int batches = grid.batches;
  const int entries = field.entries();
  resize(grid, entries / n);
  for (int c = 0; c < minus.rows(); ++c) {
    const Pack* values = field.data() + c * n;
    Pack* from_left = minus[c];
    Pack* from_right = plus[c];
    Pack previous(0);
    for (int b = 0; b < batches; ++b, values += entries) {
      from_right[b] = values[0];
      from_left[b] = window<kLanes - 1>(previous, values[n - 1]);
      previous = values[n - 1];
    }
    if (grid.face_batches > batches) from_left[batches] = from_right[batches] = spread<kLanes - 1>(previous);
  }
  join_seam(grid);
}

void Traces::join_seam(const Grid& grid) {
  if (!grid.mesh.periodic) return;
  for (int c = 0; c < minus.rows(); ++c) {
    minus.at(0, c) = minus.at(grid.size(), c);
    plus.at(grid.size(), c) = plus.at(0, c);
  }
}

}  // namespace coppice
