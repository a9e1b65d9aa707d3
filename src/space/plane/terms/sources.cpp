#include "space/plane/terms/sources.hpp"

#include <algorithm>
#include <cmath>

#include "fields/launch.hpp"

namespace coppice::plane {
namespace {

/// A formula that is rough on an element, and may exceed its values at the nodes this many times, hides a
/// peak.
constexpr double kHiddenPeak = 4;

}  // namespace

void Sources::set_times(std::span<const double> times) {
  if (functions_.empty()) return;
  step_ = {times.front(), times.back()};
  const bool steady = std::ranges::none_of(
      functions_, [](const Function& function) { return function && function.depends_on_time(); });
  if (std::exchange(version_, grid_.version) == grid_.version && steady) return;
  values_.resize(steady ? 1 : times.size());
  Pack largest(0);
  for (std::size_t node = 0; node < values_.size(); ++node) {
    Field& values = values_[node];
    grid_.shape(values);
    values.fill(0);
    for_each_batch("sources", grid_.active_batches, [&](int b) {
      for (int c = 0; c < grid_.components; ++c) {
        if (functions_[c]) evaluate(c, b, times[node], values[b] + c * grid_.points);
      }
      for (int k = 0; k < grid_.entries(); ++k)
        largest = max(largest, keep(grid_.active[b], abs(values(b, k))));
    });
  }
  maximum_ = grid_.ranks().max(lane_max(largest));
}

void Sources::add(int node, Field& r) const {
  if (functions_.empty()) return;
  const Pack* values = at(node).data();
  Pack* sum = r.data();
  for_each_entry(grid_,
                 [=](int k, int entry, Mass::OfBatch mass) { sum[k] += mass.times(entry, values[k]); });
}

double Sources::integral(int node, int component) const {
  Pack sum(0);
  for (int b = 0; !functions_.empty() && b < grid_.active_batches; ++b)
    sum += keep(grid_.leaf[b],
                grid_.mass[b].integral(component, grid_.points, at(node)[b] + component * grid_.points));
  return lane_sum(sum);
}

std::pair<Pack, Pack> Sources::range(int batch, int component) const {
  Pack low(0);
  Pack high(0);
  for (const Field& values : values_) {
    for (const Pack& value : std::span(values[batch] + component * grid_.points, grid_.points))
      low = min(low, value), high = max(high, value);
  }
  return {low, high};
}

Pack Sources::left_out(int batch, int component) const {
  if (!functions_[component]) return Pack(0);
  Pack size(0);
  for (const Field& values : values_) {
    std::array<Pack, 2> modes;
    grid_.last_modes(values[batch] + component * grid_.points, 2, modes.data());
    size = max(size, max(modes[0], modes[1]) / std::sqrt(2 * grid_.degree + 1));
  }
  const auto [low, high] = range(batch, component);
  for (int l = 0; l < std::min(kLanes, grid_.active_count - batch * kLanes); ++l) {
    const auto [value, roughness] = functions_[component].bounds(grid_.box(batch * kLanes + l), step_);
    const double bound = std::max(-value.low, value.high);
    const bool rough = roughness.in(Function::kX) || roughness.in(Function::kY);
    // Such a peak covers no more than the share of one node.
    if (rough && std::isfinite(bound) && bound > kHiddenPeak * lane(max(-low, high), l))
      lane(size, l) = std::max(lane(size, l), bound / grid_.n);
  }
  return std::sqrt(grid_.cell) * size;
}

}  // namespace coppice::plane
