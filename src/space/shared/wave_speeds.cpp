#include "space/shared/wave_speeds.hpp"

#include <cmath>

#include "fields/launch.hpp"
#include "physics/equations.hpp"

namespace coppice {
namespace {

Pack magnitude(const Speeds& speeds) { return max(-speeds.slowest, speeds.fastest); }

}  // namespace

void WaveSpeeds::write(int batch, double time, const Pack* u, Pack* speeds) const {
  const PointPacks at = grid_.at_nodes(batch, time);
  for (int axis = 0; axis < grid_.dimension(); ++axis)
    speeds_along(grid_.direction(axis, batch), equation_, grid_.points, u, at, speeds + slowest(axis),
                 speeds + fastest(axis));
}

const Pack* WaveSpeeds::along_domain_axes(int batch, double time, const Pack* u) const {
  const PointPacks at = grid_.at_nodes(batch, time);
  for (int axis = 0; axis < grid_.dimension(); ++axis)
    speeds_along({axis}, equation_, grid_.points, u, at, &of_batch_[slowest(axis)],
                 &of_batch_[fastest(axis)]);
  return of_batch_.data();
}

void WaveSpeeds::rates_towards_sides(int batch, double time, const Pack* u, Pack* rates) const {
  write(batch, time, u, of_batch_.data());
  for (const Side side : sides_of(grid_.dimension())) {
    const Pack* scales = grid_.scales_along(axis_of(side), batch);
    const Pack per_width = 1.0 / grid_.width_along(axis_of(side), batch);
    rates[side] = Pack(0);
    for (int i = 0; i < grid_.points; ++i)
      rates[side] = max(rates[side], outward(side) * of_batch_[side * grid_.points + i] *
                                         (scales == nullptr ? per_width : 0.5 * scales[i]));
  }
}

void WaveSpeeds::evaluate(const Field& u, double time) {
  const int points = grid_.points;
  kept_.resize(grid_.batches, 2 * grid_.dimension() * points);
  magnitudes_.resize(grid_.batches, points);
  crossing_rates_.resize(grid_.batches, 1);
  crossing_rates_.fill(0);
  time_ = time;
  max_crossing_rate_ = max_square_ = 0;
  if (!equation_.traits().has_flux) return kept_.fill(0), magnitudes_.fill(0);

  Pack rate(0);
  Pack square(0);
  for_each_batch("wave_speeds", grid_.batches, [&](int b) {
    write(b, time, u[b], kept_[b]);
    Pack* magnitudes = magnitudes_[b];
    Pack* squares = of_batch_.data();
    Pack largest_square(0);
    for (int axis = 0; axis < grid_.dimension(); ++axis) {
      const Pack* low = kept_[b] + slowest(axis);
      Pack largest(0);
      for (int i = 0; i < points; ++i) {
        const Pack speed = max(-low[i], low[points + i]);
        magnitudes[i] = axis == 0 ? speed : max(magnitudes[i], speed);
        squares[i] = axis == 0 ? speed * speed : squares[i] + speed * speed;
        largest = max(largest, speed), largest_square = max(largest_square, squares[i]);
      }
      Pack along_axis = largest / grid_.width_along(axis, b);
      if (const Pack* scales = grid_.scales_along(axis, b); scales != nullptr) {
        along_axis = Pack(0);
        for (int i = 0; i < points; ++i)
          along_axis = max(along_axis, 0.5 * scales[i] * max(-low[i], low[points + i]));
      }
      crossing_rates_(b, 0) += along_axis;
      rate = max(rate, keep(grid_.active[b], along_axis));
    }
    square = max(square, keep(grid_.active[b], largest_square));
  });
  std::array maxima{lane_max(rate), lane_max(square)};
  grid_.ranks().max(maxima);
  max_crossing_rate_ = maxima[0], max_square_ = maxima[1];
}

/// Twigs overshoot at a viscous front that they do not resolve. Counting their speeds would shorten the step
/// by the square of the overshoot, although their wider elements allow a longer step.
template <class Term>
std::array<double, 2> WaveSpeeds::range_of(const Field& u, double time, Term term) const {
  if (!equation_.traits().has_flux) return {};
  const std::vector<Mask>& counted = is_viscous(equation_) ? grid_.leaf : grid_.active;
  const int points = grid_.points;
  Pack lowest(HUGE_VAL), highest(0);
  for_each_batch("max_speed", grid_.active_batches, [&](int b) {
    if (!xsimd::any(counted[b])) return;
    Pack* sums = of_batch_.data();  // each sum overwrites a speed that has been read
    write(b, time, u[b], sums);
    for (int axis = 0; axis < grid_.dimension(); ++axis) {
      const Pack weight = grid_.dimension() == 1 ? Pack(1) : grid_.width / grid_.width_along(axis, b);
      const Pack* low = &of_batch_[slowest(axis)];
      const Pack* scales = grid_.scales_along(axis, b);
      for (int i = 0; i < points; ++i)
        sums[i] =
            (axis == 0 ? Pack(0) : sums[i]) +
            term(scales == nullptr ? weight : grid_.width / 2 * scales[i], Speeds{low[i], low[points + i]});
    }
    Pack low(HUGE_VAL), high(0);
    for (int i = 0; i < points; ++i) low = min(low, sums[i]), high = max(high, sums[i]);
    lowest = select(counted[b], min(lowest, low), lowest), highest = max(highest, keep(counted[b], high));
  });
  std::array ends{lane_max(-lowest), lane_max(highest)};
  grid_.ranks().max(ends);
  return {-ends[0], ends[1]};
}

double WaveSpeeds::max_sum(const Field& u, double time) const {
  return range_of(u, time,
                  [](const Pack& weight, const Speeds& speeds) { return weight * magnitude(speeds); })[1];
}

SoundSpeeds WaveSpeeds::sums_of_sound(const Field& u, double time) const {
  if (grid_.components == 1 || grid_.dimension() == 1) return {};
  const auto [low, high] = range_of(u, time, [](const Pack& weight, const Speeds& speeds) {
    return 0.5 * weight * (speeds.fastest - speeds.slowest);
  });
  return {low, high};
}

double WaveSpeeds::max_length(const Field& u, double time) const {
  return std::sqrt(range_of(u, time, [](const Pack& /*weight*/, const Speeds& speeds) {
    return magnitude(speeds) * magnitude(speeds);
  })[1]);
}

}  // namespace coppice
