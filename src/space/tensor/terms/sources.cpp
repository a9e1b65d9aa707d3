#include "space/tensor/terms/sources.hpp"

#include <algorithm>
#include <cmath>

namespace coppice::tensor {
namespace {

/// A formula that is rough on an element, and may exceed its values at the nodes this many times, hides a
/// peak.
constexpr double kHiddenPeak = 4;

}  // namespace

template <int Dim>
const Field& NodalSources<Dim>::at(int component, double time) {
  values_.resize(grid_.active_batches, grid_.points);
  for_each_batch("sample_sources", grid_.active_batches, [&](int b) {
    PointPacks points = grid_.nodes(b, time);
    Function::Coordinates coordinates;
    for (int d = 0; d < std::ssize(coordinates); ++d) {
      if (points[d] != nullptr) coordinates[d] = {lanes(points[d]), lanes(points[d] + grid_.points)};
    }
    functions_[component](coordinates, time, lanes(values_[b]));
  });
  return values_;
}

template <int Dim>
Pack NodalSources<Dim>::left_out(int batch, int component) const {
  thread_local std::vector<Pack> values;
  values.resize(grid_.points);
  Pack size(0);
  Pack largest(0);
  for (const Field& weighted : weighted_) {
    for (int i = 0, k = component * grid_.points; i < grid_.points; ++i, ++k)
      largest = max(largest, abs(values[i] = grid_.mass[batch].solve(k, weighted(batch, k))));
    std::array<Pack, 2> modes;
    grid_.last_modes(values.data(), 2, modes.data());
    size = max(size, max(modes[0], modes[1]) / std::sqrt(2 * grid_.degree + 1));
  }
  for (int l = 0; l < std::min(kLanes, grid_.active_count - batch * kLanes); ++l) {
    const auto [value, roughness] = functions_[component].bounds(grid_.box(batch * kLanes + l), step_);
    const double bound = std::max(-value.low, value.high);
    const bool rough = roughness.in(Function::kX) || roughness.in(Function::kY) || roughness.in(Function::kZ);
    // Such a peak covers no more than the volume of one node.
    if (rough && std::isfinite(bound) && bound > kHiddenPeak * lane(largest, l))
      lane(size, l) = std::max(lane(size, l), bound / std::sqrt(grid_.points));
  }
  return sqrt(grid_.norm[batch].total(0)) * size;
}

template class NodalSources<2>;
template class NodalSources<3>;

}  // namespace coppice::tensor
