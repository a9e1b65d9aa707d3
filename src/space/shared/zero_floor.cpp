#include "space/shared/zero_floor.hpp"

#include <algorithm>

#include "physics/formulas/state_formulas.hpp"

namespace coppice {

void ZeroFloor::apply(Field& u, FaceField* applied) const {
  for (const int component : problem_.equation->traits().non_negative) apply_to(component, u, applied);
}

bool ZeroFloor::has_source(int component) const {
  return (problem_.reaction && problem_.reaction->has(component)) ||
         (!problem_.source.empty() && problem_.source[component]);
}

void ZeroFloor::apply_to(int component, Field& u, FaceField* applied) const {
  const int n = grid_.points;
  const auto total_of = [&](int b) {
    return keep(grid_.leaf[b], grid_.mass[b].integral(component, n, u[b] + component * n));
  };
  Pack debts(0);
  Pack stocks(0);
  for (int b = 0; !has_source(component) && b < grid_.batches; ++b) {
    const Pack total = total_of(b);
    debts -= min(total, Pack(0));
    stocks += max(total, Pack(0));
  }
  std::array sums{lane_sum(debts), lane_sum(stocks)};
  grid_.ranks().sum(sums);
  const double levy = sums[0] < sums[1] ? sums[0] / sums[1] : 0;

  for (int b = 0; b < grid_.batches; ++b) {
    Pack* values = u[b] + component * n;
    const Pack total = total_of(b);
    const Pack mean = max(grid_.mass[b].spread(component, total), Pack(0));
    Pack minimum(0);
    for (int i = 0; i < n; ++i) minimum = min(minimum, values[i]);
    const Pack fraction = mean / (mean - minimum);
    for (int i = 0; i < n; ++i) {
      const Pack raised =
          select(minimum < Pack(0), max(mean + fraction * (values[i] - mean), Pack(0)), values[i]);
      values[i] = select(grid_.leaf[b], (1 - levy) * raised, values[i]);
    }
    if (applied != nullptr && levy == 0) (*applied)(grid_.made(component), b) -= min(total, Pack(0));
  }
}

}  // namespace coppice
