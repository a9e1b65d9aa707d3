#include "space/plane/shocks/roughness.hpp"

#include "fields/kernel.hpp"
#include "space/shared/capturing.hpp"

namespace coppice::plane {

Pack unresolved_part(const PlaneGrid& grid, const Field& field, int first, int batch) {
  const Pack* values = field[batch] + first;
  Pack result(0);
  with_size<4, 6>(grid.n, [&](auto n) {  // shocks are solved at low degrees
    for (const Side side : kSides) {
      const Gather next = grid.across(field, batch, side);
      const int own = grid.node_on(side, 0);
      const int facing = first + grid.node_on(opposite(side), 0);
      const int along = grid.step(1 - axis_of(side));
      Pack jump(0);
      for (int i = 0; i < n; ++i) jump = max(jump, abs(values[own + i * along] - next[facing + i * along]));
      result = max(result, keep(grid.beyond(batch, side).exists, kModeOfJump * jump));
    }
    for (int k = std::max(n - 2, 2); k < n; ++k) {
      const double* row = grid.element.modal.row(k);
      for (int line = 0; line < n; ++line) {
        Pack along_y(0);
        for (int i = 0; i < n; ++i) along_y += row[i] * values[i * n + line];
        result = max(result, max(abs(dot(row, values + line * n, n)), abs(along_y)));
      }
    }
  });
  return result;
}

double range_of(const PlaneGrid& grid, const Field& field, int first) {
  Pack high(-HUGE_VAL);
  Pack low(HUGE_VAL);
  for (int b = 0; b < grid.batches; ++b) {
    for (const Pack& value : std::span(field[b] + first, grid.points)) {
      high = select(grid.exists[b], max(high, value), high);
      low = select(grid.exists[b], min(low, value), low);
    }
  }
  std::array ends{lane_max(high), lane_max(-low)};
  grid.ranks().max(ends);
  return ends[0] + ends[1];
}

}  // namespace coppice::plane
