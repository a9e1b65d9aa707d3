#include "space/line/terms/sources.hpp"

#include <cmath>

#include "runtime/breakdown.hpp"

namespace coppice {

void Sources::set_times(std::span<const double> times) {
  if (source_.empty()) return;
  weighted_.resize(times.size());
  greatest_ = 0;
  for (int node = 0; node < std::ssize(times); ++node) {
    Field& field = weighted_[node];
    grid_.shape(field);
    field.fill(0);
    for (int slot = 0; slot < grid_.size(); ++slot) {
      if (!grid_.mesh.elements[slot].active()) continue;
      for (int i = 0; i < grid_.points; ++i) {
        const double x = grid_.x(slot, grid_.element.rule.nodes[i]);
        for (int c = 0; c < grid_.components; ++c) {
          const double value = source_[c] ? source_[c](x, times[node]) : 0;
          if (!std::isfinite(value)) throw Breakdown("the source is not finite", x);
          greatest_ = std::max(greatest_, std::abs(value));
          field.at(slot, c * grid_.points + i) = grid_.mass[i] * value;
        }
      }
    }
  }
}

void Sources::add(int node, Field& rate) const {
  if (!source_.empty()) rate.add_scaled(1, weighted_[node]);
}

double Sources::integral(int node, int component) const {
  if (source_.empty()) return 0;
  Pack sum(0);
  for (int b = 0; b < grid_.batches; ++b) {
    for (int i = 0; i < grid_.points; ++i)
      sum += keep(grid_.leaf[b], weighted_[node][b][component * grid_.points + i]);
  }
  return xsimd::hadd(sum);
}

}  // namespace coppice
