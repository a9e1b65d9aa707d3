#include "space/plane/terms/wave_speeds.hpp"

#include <cmath>

#include "fields/launch.hpp"
#include "physics/equations.hpp"

namespace coppice::plane {

Pack* WaveSpeeds::write(int batch, double time, const Pack* u, Pack* speeds) {
  const PointPacks at = nodes_.at(batch, time);
  for (const int axis : {0, 1})
    equation_.along(axis).speeds(grid_.points, u, at, speeds + first(axis),
                                 speeds + first(axis) + grid_.points);
  return speeds;
}

void WaveSpeeds::evaluate(const Field& u, double time) {
  kept_.resize(grid_.batches, 4 * grid_.points);
  State<3> overall{Pack(0), Pack(0), Pack(0)};
  for_each_batch("wave_speeds", grid_.batches, [&](int b) {
    const Pack* speeds = write(b, time, u[b], kept_[b]);
    State<3> here{Pack(0), Pack(0), Pack(0)};
    for (int i = 0; i < grid_.points; ++i) {
      const Pack x = magnitude(speeds, 0, i);
      const Pack y = magnitude(speeds, 1, i);
      here = {max(here[0], x), max(here[1], y), max(here[2], x * x + y * y)};
    }
    for (std::size_t k = 0; k < here.size(); ++k)
      overall[k] = max(overall[k], keep(grid_.active[b], here[k]));
  });
  std::array maximum{lane_max(overall[0]), lane_max(overall[1]), lane_max(overall[2])};
  grid_.ranks().max(maximum);
  max_along_ = {maximum[0], maximum[1]};
  max_square_ = maximum[2];
}

/// Twigs overshoot at a viscous front that they do not resolve. That would shorten the step by its square,
/// although their wider elements leave them room.
template <class Combine>
double WaveSpeeds::max_of(const Field& u, double time, Combine combine) {
  const std::vector<Mask>& counted = is_viscous(equation_) ? grid_.leaf : grid_.active;
  Pack overall(0);
  for_each_batch("greatest_speed", grid_.active_batches, [&](int b) {
    const Pack* speeds = of(b, time, u[b]);
    Pack here(0);
    for (int i = 0; i < grid_.points; ++i)
      here = max(here, combine(magnitude(speeds, 0, i), magnitude(speeds, 1, i)));
    overall = max(overall, keep(counted[b], here));
  });
  return grid_.ranks().max(lane_max(overall));
}

double WaveSpeeds::max_sum(const Field& u, double time) {
  return max_of(u, time, [aspect = grid_.widths[0] / grid_.widths[1]](const Pack& x, const Pack& y) {
    return x + aspect * y;
  });
}

double WaveSpeeds::max_length(const Field& u, double time) {
  return std::sqrt(max_of(u, time, [](const Pack& x, const Pack& y) { return x * x + y * y; }));
}

}  // namespace coppice::plane
