#include "space/plane/shocks/shock_viscosity.hpp"

#include <algorithm>
#include <numeric>

#include "fields/kernel.hpp"
#include "fields/launch.hpp"
#include "space/plane/lines.hpp"
#include "space/plane/shocks/roughness.hpp"
#include "space/shared/capturing.hpp"

namespace coppice::plane {

ShockViscosity::ShockViscosity(const Equation& equation, const PlaneGrid& grid, const ShockOptions& options)
    : equation_(equation),
      grid_(grid),
      options_(options),
      sensor_(equation, options.sensor.empty() || options.method == ShockMethod::automatic
                            ? equation.traits().primitive[equation.traits().shock_sensor]
                            : options.sensor) {}

void ShockViscosity::clear() {
  maxima_.resize(grid_.batches, 1);
  maxima_.fill(0);
  acts_ = false;
}

void ShockViscosity::add(const Field& u, Field& r) const {
  for_each_batch("shock_viscosity", acts_ ? grid_.active_batches : 0, [&](int b) {
    if (xsimd::any(maxima_(b, 0) > Pack(0))) subtract_stiffness(grid_, nodal_[b], u[b], r[b]);
  });
}

/// A contact leaves the sensor smooth, and each mean speed along its own axis.
void ShockViscosity::rate_elements(const Field& u, const WaveSpeeds& speeds, const std::vector<Mask>& where) {
  const int points = grid_.points;
  const bool is_system = grid_.components > 1;
  sensed_.resize(grid_.batches, is_system ? 3 * points : points);
  roughness_.resize(grid_.batches, 2);
  for_each_batch("sense_shocks", grid_.batches, [&](int b) {
    std::copy_n(sensor_(points, u[b]), points, sensed_[b]);
    Pack coldest(HUGE_VAL);
    for (int axis = 0; is_system && axis < 2; ++axis) {
      const Pack* slowest = speeds.kept()[b] + speeds.first(axis);
      Pack* mean = sensed_[b] + (1 + axis) * points;
      for (int i = 0; i < points; ++i) {
        mean[i] = 0.5 * (slowest[i] + slowest[points + i]);
        coldest = min(coldest, mean[i] - slowest[i]);
      }
    }
    roughness_(b, 1) = -coldest;
  });
  const EquationTraits& traits = equation_.traits();
  const bool positive = std::ranges::count(traits.positive, traits.shock_sensor) > 0;
  const double range = positive ? 0 : range_of(grid_, sensed_, 0);
  grid_.exchange_for_batches(
      sensed_, grid_.nodes_on_faces(is_system ? 3 : 1), "roughness", grid_.batches, [&](int b) {
        const auto rating = [&](int first, const Pack& scale) {
          return roughness_of(unresolved_part(grid_, sensed_, first, b), scale, grid_.degree,
                              grid_.components);
        };
        Pack& roughness = roughness_(b, 0) = Pack(0);
        if (!xsimd::any(where[b])) return;
        roughness = rating(0, positive ? grid_.average(sensed_[b]) : Pack(range));
        for (int axis = 0; is_system && axis < 2; ++axis) {
          const int first = (1 + axis) * points;
          const Pack sound =
              grid_.average(sensed_[b] + first) - grid_.average(speeds.kept()[b] + speeds.first(axis));
          roughness = max(roughness, keep(sound > Pack(0), rating(first, sound)));
        }
        roughness = keep(where[b], roughness);
      });
}

void ShockViscosity::find_changes(const WaveSpeeds& speeds, int axis, Field& changes) const {
  const int n = grid_.n;
  const int step = grid_.step(axis);
  changes.resize(grid_.batches, n * (n + 1));
  grid_.exchange_for_batches(
      speeds.kept(), grid_.nodes_on_faces(4), "speed_changes", grid_.batches, [&](int b) {
        Pack* change = changes[b];
        std::fill_n(change, changes.entries(), Pack(0));
        const Mask rough = roughness_(b, 0) > Pack(0);
        if (!xsimd::any(rough)) return;
        const PlaneGrid::Beyond& lower = grid_.beyond(b, lower_side(axis));
        const PlaneGrid::Beyond& upper = grid_.beyond(b, upper_side(axis));
        const Gather below = grid_.across(speeds.kept(), b, lower_side(axis));
        const Gather above = grid_.across(speeds.kept(), b, upper_side(axis));
        const Pack* own = speeds.kept()[b];
        const auto raise = [](Pack& size, const Pack& fall) {
          size = max(size, max(fall, -kFractionOfFans * fall));
        };
        for (int line = 0; line < n; ++line, change += n + 1) {
          for (const int family : {0, grid_.points}) {
            const int first = speeds.first(axis) + family + line * grid_.step(1 - axis);
            const int last = first + grid_.degree * step;
            raise(change[0], keep(lower.exists, 0.5 * (below[last] - own[first])));
            for (int i = 1; i < n; ++i) raise(change[i], own[first + (i - 1) * step] - own[first + i * step]);
            raise(change[n], keep(upper.exists, 0.5 * (own[last] - above[first])));
          }
          for (int i = 0; i <= n; ++i) change[i] = keep(rough, roughness_(b, 0) * change[i]);
        }
      });
}

ShockViscosity::Smoothing ShockViscosity::smoothing(const std::vector<double>& from, double plateau,
                                                    double reach) const {
  Smoothing result;
  for (int k = 0; k < 3; ++k) {
    result[k] = {grid_.n, static_cast<int>(from.size())};
    for (const double node : grid_.element.rule.nodes) {
      for (const double xi : from)
        result[k].entries.push_back(smooth_step(1 - (std::abs(xi + 2 * (k - 1) - node) - plateau) / reach));
    }
  }
  return result;
}

/// Where an element has no neighbour, its mirror image stands in.
void ShockViscosity::smooth(const Smoothing& weights, int axis, const Field& from, Field& to) const {
  const int count = weights[0].columns;
  to.resize(grid_.batches, grid_.points);
  grid_.fraction(from);
  with_size<4, 6>(grid_.n, [&](auto n) {
    for_each_batch("smooth", grid_.batches, [&](int b) {
      Pack* result = to[b];
      if (near_[b] == 0) return static_cast<void>(std::fill_n(result, n * n, Pack(0)));
      const PlaneGrid::Beyond& lower = grid_.beyond(b, lower_side(axis));
      const PlaneGrid::Beyond& upper = grid_.beyond(b, upper_side(axis));
      const Gather below = grid_.across(from, b, lower_side(axis));
      const Gather above = grid_.across(from, b, upper_side(axis));
      for (int line = 0; line < n; ++line) {
        const Pack* own = from[b] + line * count;
        PointValues<decltype(n)> sums;
        for (int i = 0; i < n; ++i) sums[i] = Pack(0);
        for (int k = 0; k < count; ++k) {
          const Pack before = select(lower.exists, below[line * count + k], own[count - 1 - k]);
          const Pack after = select(upper.exists, above[line * count + k], own[count - 1 - k]);
          for (int i = 0; i < n; ++i)
            sums[i] += weights[0](i, k) * before + weights[1](i, k) * own[k] + weights[2](i, k) * after;
        }
        for (int i = 0; i < n; ++i) result[i * n + line] = sums[i];
      }
    });
  });
}

/// On an oblique shock the variations along both axes make up the whole as a vector does.
void ShockViscosity::combine(const std::vector<Mask>& where) {
  const int n = grid_.n;
  const double strength = tuning_for(grid_.components).strength;
  nodal_.resize(grid_.batches, grid_.points);
  for_each_batch("combine", grid_.batches, [&](int b) {
    if (near_[b] == 0) return;
    Pack* viscosity = nodal_[b];
    Pack variation(0);
    Pack largest(0);
    for (int k = 0; k < grid_.points; ++k) {
      const Pack x = variations_[0](b, k);
      const Pack y = variations_[1](b, k % n * n + k / n);
      const Pack scaled_x = grid_.widths[0] / n * x, scaled_y = grid_.widths[1] / n * y;
      viscosity[k] = keep(where[b], sqrt(scaled_x * scaled_x + scaled_y * scaled_y));
      variation = max(variation, x * x + y * y);
      largest = max(largest, viscosity[k]);
    }
    const Pack coldest = -roughness_(b, 1);
    const Pack violence = keep(coldest > Pack(0), smooth_step((sqrt(variation) / coldest - kMinViolent) /
                                                              (kFullyViolent - kMinViolent)));
    const Pack factor = keep(where[b], strength + kViolentStrength * violence);
    for (int k = 0; k < grid_.points; ++k) viscosity[k] *= factor;
    maxima_(b, 0) = factor * largest;
    acts_ = acts_ || xsimd::any(largest > Pack(0));
  });
}

/// The changes along each line are summed within reach, as in one dimension, and then averaged across the
/// lines.
void ShockViscosity::by_compression(const Field& u, const WaveSpeeds& speeds, double step,
                                    const std::vector<Mask>& where) {
  rate_elements(u, speeds, where);
  for (const int axis : {0, 1}) find_changes(speeds, axis, variations_[axis]);
  for (int layer = 0; layer < 2; ++layer)
    grid_.spread_maxima(roughness_, spare_);  // the second reaches the corners
  near_.resize(grid_.batches);
  for (int b = 0; b < grid_.batches; ++b)
    near_[b] = static_cast<char>(xsimd::any(roughness_(b, 0) > Pack(0)));

  const Rule& rule = grid_.element.rule;
  std::vector<double> between{-1};
  for (int i = 1; i < grid_.n; ++i) between.push_back((rule.nodes[i - 1] + rule.nodes[i]) / 2);
  between.push_back(1);
  const double reach = 2 * tuning_for(grid_.components).reach / grid_.n;
  Smoothing average = smoothing(rule.nodes, 0, reach);
  for (int i = 0; i < grid_.n; ++i) {
    double total = 0;
    for (const KernelMatrix& part : average)
      total += std::inner_product(rule.weights.begin(), rule.weights.end(), part.row(i), 0.0);
    for (KernelMatrix& part : average) {
      for (int k = 0; k < grid_.n; ++k) part.entries[i * grid_.n + k] *= rule.weights[k] / total;
    }
  }
  for (const int axis : {0, 1}) {
    const double half_path = speeds.max_along(axis) * step / grid_.widths[axis];
    smooth(smoothing(between, half_path, reach), axis, variations_[axis], spare_);
    smooth(average, 1 - axis, spare_, variations_[axis]);
  }
  combine(where);
  acts_ = grid_.ranks().any(acts_);
}

void ShockViscosity::by_modes(const Field& u, const WaveSpeeds& speeds) {
  const int degree = grid_.degree;
  for_each_batch("modal_viscosity", grid_.batches, [&](int b) {
    const Pack* values = sensor_(grid_.points, u[b]);
    Pack energy(0);
    Pack speed(0);
    for (int i = 0; i < grid_.points; ++i) {
      energy += grid_.norm[b].times(i, values[i] * values[i]) / grid_.cell;
      speed =
          max(speed, max(speeds.magnitude(speeds.kept()[b], 0, i), speeds.magnitude(speeds.kept()[b], 1, i)));
    }
    std::array<Pack, 2> modes;
    grid_.last_modes(values, 2, modes.data());
    const Pack last = max(modes[1] * modes[1] / (2 * degree + 1),
                          degree > 2 ? modes[0] * modes[0] / (2 * degree - 1) : Pack(0));
    maxima_(b, 0) =
        keep(grid_.exists[b], options_.strength * std::sqrt(grid_.cell) / degree * speed *
                                  modal_ramp(last / energy, degree, options_.threshold, options_.width));
  });
  // A shock may cross into a neighbour during the step.
  roughness_.assign_scaled(0.5, maxima_);
  grid_.spread_maxima(roughness_, spare_);
  nodal_.resize(grid_.batches, grid_.points);
  for (int b = 0; b < grid_.batches; ++b) {
    std::fill_n(nodal_[b], grid_.points, maxima_(b, 0) = max(maxima_(b, 0), roughness_(b, 0)));
    acts_ = acts_ || xsimd::any(maxima_(b, 0) > Pack(0));
  }
  acts_ = grid_.ranks().any(acts_);
}

}  // namespace coppice::plane
