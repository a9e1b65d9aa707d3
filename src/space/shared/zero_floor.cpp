#include "space/shared/zero_floor.hpp"

#include "physics/formulas/state_formulas.hpp"

namespace coppice {

void floor_at_zero(const Problem& problem, const Grid& grid, int component, Field& u, FaceField* applied) {
  const bool has_source = (problem.reaction && problem.reaction->has(component)) ||
                          (!problem.source.empty() && problem.source[component]);
  const int n = grid.points;
  const auto total_of = [&](int b) {
    return keep(grid.leaf[b], grid.mass[b].integral(component, n, u[b] + component * n));
  };
  Pack deficit(0);
  Pack surplus(0);
  for (int b = 0; !has_source && b < grid.batches; ++b) {
    const Pack total = total_of(b);
    deficit -= min(total, Pack(0));
    surplus += max(total, Pack(0));
  }
  std::array sums{lane_sum(deficit), lane_sum(surplus)};
  grid.ranks().sum(sums);
  // The fraction that each leaf gives up.
  const double taken = sums[0] < sums[1] ? sums[0] / sums[1] : 0;

  for (int b = 0; b < grid.batches; ++b) {
    Pack* values = u[b] + component * n;
    const Pack total = total_of(b);
    const Pack mean = max(grid.mass[b].spread(component, total), Pack(0));
    Pack minimum(0);
    for (int i = 0; i < n; ++i) minimum = min(minimum, values[i]);
    const Pack fraction = mean / (mean - minimum);
    for (int i = 0; i < n; ++i) {
      const Pack raised =
          select(minimum < Pack(0), max(mean + fraction * (values[i] - mean), Pack(0)), values[i]);
      values[i] = select(grid.leaf[b], (1 - taken) * raised, values[i]);
    }
    if (applied != nullptr && taken == 0)
      (*applied)(grid.production_row(component), b) -= min(total, Pack(0));
  }
}

}  // namespace coppice
