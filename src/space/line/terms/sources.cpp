#include "space/line/terms/sources.hpp"

#include "fields/launch.hpp"

namespace coppice::line {

void evaluate_at(const Function& function, const Field& places, double time, Field& values) {
  values.resize(places.batches(), places.entries());
  function({lanes(places.data()), lanes(places.data() + places.size())}, time, lanes(values.data()));
}

void Sources::set_times(std::span<const double> times) {
  if (source_.empty()) return;
  grid_.place_nodes(places_);
  weighted_.resize(times.size());
  greatest_ = 0;
  for (int node = 0; node < std::ssize(times); ++node) {
    grid_.shape(weighted_[node]);
    weighted_[node].fill(0);
    for (int c = 0; c < grid_.components; ++c) {
      if (!source_[c]) continue;
      evaluate_at(source_[c], places_, times[node], values_);
      weight(c, weighted_[node]);
    }
  }
}

void Sources::weight(int component, Field& weighted) {
  const int n = grid_.points;
  Pack largest(greatest_);
  for_each_batch("sources", grid_.batches, [&](int b) {
    for (int i = 0; i < n; ++i) {
      const Pack value = keep(grid_.active[b], values_(b, i));
      if (const Mask bad = ~xsimd::isfinite(value); xsimd::any(bad))
        throw Breakdown(Breakdown::Cause::bad_data, "the source is not finite",
                        {lane(places_(b, i), first_lane(bad))});
      largest = max(largest, abs(value));
      weighted(b, component * n + i) = grid_.mass[b].times(component * n + i, value);
    }
  });
  greatest_ = greatest(largest);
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
  return xsimd::hadd(sum);
}

}  // namespace coppice::line
