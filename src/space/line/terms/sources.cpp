#include "space/line/terms/sources.hpp"

#include <algorithm>
#include <cmath>

#include "fields/launch.hpp"

namespace coppice::line {

void Sources::set_times(std::span<const double> times) {
  if (source_.empty()) return;
  grid_.place_nodes(places_);
  left_out_.resize(grid_.batches, grid_.components);
  left_out_.fill(0);
  weighted_.resize(times.size());
  for (Field& weighted : weighted_) {
    grid_.shape(weighted);
    weighted.fill(0);
  }
  maximum_ = 0;
  const auto [first, last] = std::minmax_element(times.begin(), times.end());
  for (int c = 0; c < grid_.components; ++c) {
    if (!source_[c]) continue;
    // All nodes treat an element alike, or the change from one rule to the other would look like one in time.
    projector_.find_rough(source_[c], {*first, *last}, rough_[c]);
    for (int node = 0; node < std::ssize(times); ++node) {
      if (node == 0 || source_[c].depends_on_time()) at(c, times[node]);
      weight(c, weighted_[node]);
    }
  }
}

const Field& Sources::at(int component, double time) {
  const Function& function = source_[component];
  values_.resize(grid_.batches, grid_.points);
  function({lanes(places_.data()), lanes(places_.data() + places_.size())}, time, lanes(values_.data()));
  for (const int slot : rough_[component]) {
    double& left_out = left_out_.at(slot, component);
    left_out = std::max(left_out, projector_.project(function, time, slot, values_));
  }
  // A formula such as sin(x) / x has no value on the axis, but it has a projection.
  for (const Side side : kSides) {
    const int slot = grid_.end_slot(side);
    if (grid_.material.section && grid_.material.section->has_axis(side) &&
        !std::isfinite(values_.at(slot, grid_.end_node(side))))
      projector_.project(function, time, slot, values_);
  }
  return values_;
}

void Sources::weight(int component, Field& weighted) {
  const int n = grid_.points;
  Pack largest(maximum_);
  for_each_batch("sources", grid_.batches, [&](int b) {
    for (int i = 0; i < n; ++i) {
      const Pack value = keep(grid_.active[b], values_(b, i));
      if (const Mask bad = ~xsimd::isfinite(value); xsimd::any(bad))
        throw Breakdown(Breakdown::Cause::bad_data, "the source is not finite",
                        {lane(places_(b, i), first_lane(bad))});
      largest = max(largest, abs(value) / grid_.material.capacity(b, component, i));
      weighted(b, component * n + i) = grid_.material.volume[b].times(component * n + i, value);
    }
  });
  maximum_ = lane_max(largest);
}

void Sources::add(int node, Field& rate) const {
  if (!source_.empty()) rate.add_scaled(1, weighted_[node]);
}

double Sources::integral(int node, int component) const {
  if (source_.empty()) return 0;
  Pack sum(0);
  for (int b = 0; b < grid_.batches; ++b) {
    for (int i = 0; i < grid_.points; ++i)
      sum += keep(grid_.leaf[b], weighted_[node](b, component * grid_.points + i));
  }
  return lane_sum(sum);
}

}  // namespace coppice::line
