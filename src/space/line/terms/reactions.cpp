#include "space/line/terms/reactions.hpp"

#include <algorithm>

namespace coppice::line {

void Reactions::clear_axis(int batch, int rows, Pack* values) const {
  if (!grid_.material.section) return;
  for (const Side side : kSides) {
    const int slot = grid_.end_slot(side);
    if (!grid_.material.section->has_axis(side) || slot / kLanes != batch) continue;
    for (const int c : problem_.equation->traits().reflected) {
      for (int row = c * rows; row < (c + 1) * rows; ++row)
        lane(values[row * grid_.points + grid_.end_node(side)], slot % kLanes) = 0;
    }
  }
}

void Reactions::add(double time, const Field& u, Rate& rate) {
  const int n = grid_.points;
  values_.resize(grid_.batches, grid_.entries());
  for (int b = 0, count = at_once_ ? grid_.batches : 1; b < grid_.batches; b += count)
    terms_.evaluate(count * n, u[b], grid_.material.at_nodes(b, time), values_[b]);
  for (int b = 0; b < grid_.batches; ++b) {
    Pack* values = values_[b];
    clear_axis(b, 1, values);
    const Mass::OfBatch volume = grid_.material.volume[b];
    Pack* r = rate.values[b];
    for (int c = 0, k = 0; c < grid_.components; ++c) {
      Pack made(0);
      for (int i = 0; i < n; ++i, ++k) {
        const Pack term = volume.times(k, values[k]);
        r[k] += term;
        made += term;
      }
      rate.flux(grid_.made(c), b) += made;
    }
  }
}

void Reactions::differentiate(double time, const Field& u, Differences& differences, Field& slopes) {
  const int n = grid_.points;
  slopes.resize(grid_.batches, grid_.components * grid_.entries());
  for (int b = 0, count = at_once_ ? grid_.batches : 1; b < grid_.batches; b += count)
    terms_.differentiate(count * n, u[b], grid_.material.at_nodes(b, time), differences, slopes[b]);
  for (int b = 0; b < grid_.batches; ++b) clear_axis(b, grid_.components, slopes[b]);
}

}  // namespace coppice::line
