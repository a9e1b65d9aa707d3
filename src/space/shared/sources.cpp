#include "space/shared/sources.hpp"

#include <algorithm>

#include "fields/launch.hpp"

namespace coppice {

void Sources::set_times(std::span<const double> times) {
  if (functions_.empty()) return;
  const bool steady = std::ranges::none_of(
      functions_, [](const Function& source) { return source && source.depends_on_time(); });
  if (std::exchange(version_, grid_.version) == grid_.version && steady) return;
  weighted_.resize(steady ? 1 : times.size());
  for (Field& weighted : weighted_) {
    grid_.shape_active(weighted);
    weighted.fill(0);
  }
  maximum_ = 0;
  version_ = -1;  // until the values have passed their check
  const auto [first, last] = std::ranges::minmax(times);
  begin_step({first, last});
  grid_.ranks().together([&] {
    for (int c = 0; c < grid_.components; ++c) {
      const Field* values = nullptr;
      for (std::size_t node = 0; functions_[c] && node < weighted_.size(); ++node) {
        if (values == nullptr || functions_[c].depends_on_time()) values = &at(c, times[node]);
        weigh(c, *values, weighted_[node]);
      }
    }
  });
  version_ = grid_.version;
  maximum_ = grid_.ranks().max(maximum_);
}

void Sources::weigh(int component, const Field& values, Field& weighted) {
  const Mass& volume = grid_.volume();
  Pack largest(maximum_);
  for_each_batch("sources", grid_.active_batches, [&](int b) {
    for (int i = 0, k = component * grid_.points; i < grid_.points; ++i, ++k) {
      const Pack value = keep(grid_.active[b], values(b, i));
      if (const Mask bad = ~xsimd::isfinite(value); xsimd::any(bad))
        throw Breakdown(Breakdown::Cause::bad_data, "the source is not finite",
                        grid_.node_point(b * kLanes + first_lane(bad), i));
      largest = max(largest, grid_.has_capacity ? abs(value) / grid_.capacity(b, component, i) : abs(value));
      weighted(b, k) = volume[b].times(k, value);
    }
  });
  maximum_ = lane_max(largest);
}

void Sources::add(std::span<const double> weights, int batch, Pack* r) const {
  for (std::size_t node = 0; node < weighted_.size(); ++node) {
    const double weight = weighted_.size() > 1 ? weights[node] : 1;
    const Pack* values = weighted_[node][batch];
    for (int k = 0, count = grid_.entries(); k < count; ++k) r[k] += weight * values[k];
  }
}

double Sources::integral(int node, int component) const {
  Pack sum(0);
  for (int b = 0; !functions_.empty() && b < grid_.active_batches; ++b) {
    for (const Pack& value : std::span(weighted(node)[b] + component * grid_.points, grid_.points))
      sum += keep(grid_.leaf[b], value);
  }
  return lane_sum(sum);
}

std::pair<Pack, Pack> Sources::range(int batch, int component) const {
  if (batch >= grid_.active_batches || weighted_.empty()) return {Pack(0), Pack(0)};
  Pack low(HUGE_VAL), high(-HUGE_VAL);
  for (const Field& weighted : weighted_) {
    for (int k = component * grid_.points; k < (component + 1) * grid_.points; ++k) {
      const Pack value = grid_.mass[batch].solve(k, weighted(batch, k));
      low = min(low, value), high = max(high, value);
    }
  }
  return {low, high};
}

}  // namespace coppice
