#include "estimators/error_estimator.hpp"

#include <algorithm>
#include <array>
#include <limits>

namespace coppice {
namespace {

constexpr double kRoundOff = 8 * std::numeric_limits<double>::epsilon();

/// In crossing an element, a wave loses an energy of twice this factor times h times the square of its last
/// mode. The factor is fitted to the transport problems in studies/suite/fit.
constexpr double kLossPerCrossing = 0.25;

/// A threshold leaves room for about ten elements on a line. A front that crosses a plane meets its elements
/// in all phases at once, so one row of elements takes the place of those ten.
constexpr double kFractionOfRow = 0.3;

/// Among this many upper modes, the fall to the last two spans about two modes. Among more it spans about
/// four.
constexpr int kFewUpperModes = 4;

/// The size of the modes that rounding gives n values. It samples four values, which are not placed
/// symmetrically: a symmetric function may vanish at both ends and in the middle.
Pack noise_of(const Pack* values, int n, int stride) {
  return kRoundOff * max(max(abs(values[0]), abs(values[(n - 1) * stride])),
                         max(abs(values[n / 3 * stride]), abs(values[n / 2 * stride])));
}

/// From the squared norm on the reference interval, of length 2, to the norm on each element.
Pack on_elements(const Grid& grid, int batch, const Pack& squared) {
  return sqrt(0.5 * grid.norm[batch].total(0) * squared);
}

}  // namespace

double row_weight(const Grid& grid) { return std::max(kFractionOfRow * grid.front_factor, 1.0); }

ErrorEstimator::ErrorEstimator(const Equation& equation, const EstimatorOptions& options,
                               const std::vector<Watched>& watched)
    : decay_(options.decay),
      fit_modes_(options.fit_modes),
      modes_(options.fit_modes),
      norms_(options.fit_modes) {
  for (const auto& [name, weight] : watched) {
    if (options.sensor.empty() || options.sensor == name)
      sensors_.emplace_back(Sensor(equation, name), weight);
  }
  const std::string& fallback = options.sensor.empty() ? equation.traits().conserved[0] : options.sensor;
  if (sensors_.empty()) sensors_.emplace_back(Sensor(equation, fallback), 1);
}

template <class Estimate>
Pack ErrorEstimator::worst(Estimate estimate) {
  Pack result = sensors_[0].second * estimate(sensors_[0].first);
  for (auto& [sensor, weight] : std::span(sensors_).subspan(1))
    result = max(result, weight * estimate(sensor));
  return result;
}

Spectrum ErrorEstimator::spectrum_in_space(const Grid& grid, const Pack* values) {
  const int count = std::min(fit_modes_, grid.degree);
  grid.last_modes(values, count, modes_.data());
  return {modes_.data(), count, grid.degree, noise_of(values, grid.points, 1)};
}

Spectrum ErrorEstimator::spectrum_in_time(const KernelMatrix& modal, const Pack* values, int stride) {
  const int n = modal.rows;
  const int count = std::min(fit_modes_, n - 1);
  Pack* modes = modes_.data();
  for (int k = 0; k < count; ++k) {
    const double* row = modal.row(n - count + k);
    Pack sum(0);
    for (int j = 0; j < n; ++j) sum += row[j] * values[j * stride];
    modes[k] = abs(sum);
  }
  return {modes, count, n - 1, noise_of(values, n, stride)};
}

Pack ErrorEstimator::at_rest(const Grid& grid, int batch, const Pack* values) {
  const Spectrum modes = spectrum_in_space(grid, values);
  const Pack last = modes.last_modes[modes.count - 1];
  return on_elements(
      grid, batch, squared_tail(modes, grid.degree + 1, decay_) + 2.0 / (2 * grid.degree + 1) * last * last);
}

/// Upwinding takes the energy h [u]² from a wave in each element that it crosses, and the jump [u] is about
/// the last mode. While the wave loses little, its error is the lost energy over twice its size. It cannot
/// lose more than the upper half of its modes. So a resolved wave adds up its errors in line with the
/// distance, and a kink soon loses those modes and then little more.
Pack ErrorEstimator::after_crossings(const Pack& crossings, const Grid& grid, int batch, const Pack* values) {
  const Pack first = at_rest(grid, batch, values);
  if (!xsimd::any(crossings > Pack(0))) return first;
  const int count = grid.degree / 2 + 1;
  upper_modes_.resize(count);
  grid.last_modes(values, count, upper_modes_.data());
  Pack of_all(0);
  Pack of_last_two(0);
  for (int k = 0; k < count; ++k) {
    const Pack square = 2.0 / (2 * (grid.degree + 1 - count + k) + 1) * upper_modes_[k] * upper_modes_[k];
    of_all += square;
    if (k + 2 >= count) of_last_two += square;
  }
  const Pack upper = on_elements(grid, batch, of_all);
  // The last mode of a kink vanishes at some positions of the kink. The last two modes, less one mode's
  // decay, do not.
  const Pack fall = sqrt(of_last_two / of_all);
  const Pack last =
      max(first, on_elements(grid, batch, of_last_two * (count > kFewUpperModes ? sqrt(fall) : fall)));
  // The faster the modes of a sine wave fall, the less of it shows in the upper ones.
  const Pack size = upper * sqrt(upper / last);
  const Pack steady = kLossPerCrossing * (2 * grid.degree + 1) * crossings * last * last / size;
  const Pack lost = keep(steady > Pack(0), upper * steady / (upper + steady));
  return sqrt(first * first + lost * lost);
}

Pack ErrorEstimator::spatial(const Grid& grid, int batch, const Field& u) {
  return worst([&](Sensor& sensor) { return at_rest(grid, batch, sensor(grid.points, u[batch])); });
}

Pack ErrorEstimator::spatial(const Grid& grid, int batch, const Field& u, const ErrorTransport& transport,
                             const Mask& where) {
  // The estimate at rest stands for the first crossing.
  const Pack crossings =
      keep(where, max(transport.crossings(grid.element_size(batch), grid.degree) - 1.0, Pack(0)));
  std::array<bool, kMaxComponents> sensed{};
  Pack result = worst([&](Sensor& sensor) {
    if (sensor.component() >= 0) sensed[sensor.component()] = true;
    return after_crossings(crossings, grid, batch, sensor(grid.points, u[batch]));
  });
  for (int c = 0; transport.weights && xsimd::any(where) && c < grid.components; ++c) {
    if (sensed[c]) continue;
    const Pack error = after_crossings(crossings, grid, batch, &u(batch, c * grid.points));
    result = max(result, keep(where, (*transport.weights)[c] * error));
  }
  return result;
}

Pack ErrorEstimator::henderson(const Grid& grid, int batch, const Field& u) {
  return worst([&](Sensor& sensor) {
    const Spectrum spectrum = spectrum_in_space(grid, sensor(grid.points, u[batch]));
    return on_elements(grid, batch, last_mode_indicator(spectrum));
  });
}

Pack ErrorEstimator::temporal(const Grid& grid, int batch, std::span<const Field> u,
                              const KernelMatrix& modal, const Field& previous_end) {
  const int n = grid.points;
  const int nodes = modal.rows;
  return worst([&](Sensor& sensor) {
    gather(sensor, grid, batch, u);
    const Pack* previous = sensor(n, previous_end[batch]);
    Pack sum(0);
    for (int i = 0; i < n; ++i) {
      const Pack change = values_[(nodes - 1) * n + i] - previous[i];
      const Pack tail = squared_tail(spectrum_in_time(modal, &values_[i], n), 2 * nodes - 1, decay_);
      sum += grid.norm[batch].times(i, max(change * change, tail));
    }
    return sqrt(sum);
  });
}

Pack ErrorEstimator::truncation(const Grid& grid, int batch, std::span<const Field> u,
                                const KernelMatrix& modal, int from) {
  return worst([&](Sensor& sensor) {
    gather(sensor, grid, batch, u);
    const Mass::OfBatch norm = grid.norm[batch];
    Spectrum total{};
    Pack noise(0);
    std::fill(norms_.begin(), norms_.end(), Pack(0));
    for (int i = 0; i < grid.points; ++i) {
      total = spectrum_in_time(modal, &values_[i], grid.points);
      for (int k = 0; k < total.count; ++k) norms_[k] += norm.times(i, modes_[k] * modes_[k]);
      noise += norm.times(i, total.round_off * total.round_off);
    }
    for (int k = 0; k < total.count; ++k) modes_[k] = sqrt(norms_[k]);
    total.round_off = sqrt(noise);
    // Over a whole element, a mode that drops to round-off is no accident of symmetry. It takes part in the
    // fit, or a solution that is linear in time would be rated by its slope.
    const Pack minimum = 2.0 * total.round_off;
    for (int k = 1; k < total.count; ++k)
      modes_[k] = max(modes_[k], keep(modes_[k - 1] > 2.0 * minimum, minimum));
    return sqrt(squared_tail(total, from, decay_));
  });
}

Pack ErrorEstimator::distance(const Grid& grid, int batch, const Pack* a, const Pack* b) {
  const int n = grid.points;
  values_.resize(std::max<std::size_t>(values_.size(), n));
  return worst([&](Sensor& sensor) {
    std::copy_n(sensor(n, a), n, values_.data());
    const Pack* other = sensor(n, b);
    const Mass::OfBatch norm = grid.norm[batch];
    Pack sum(0);
    for (int i = 0; i < n; ++i) sum += norm.times(i, (values_[i] - other[i]) * (values_[i] - other[i]));
    return sqrt(sum);
  });
}

Pack ErrorEstimator::max_distance(const Grid& grid, int batch, const Pack* a, const Pack* b,
                                  const PointState& weights) {
  const Mass::OfBatch norm = grid.norm[batch];
  Pack maximum(0);
  for (int c = 0, k = 0; c < grid.components; ++c) {
    Pack sum(0);
    for (int i = 0; i < grid.points; ++i, ++k) {
      const Pack difference = weights[c] * (a[k] - b[k]);
      sum += norm.times(k, difference * difference);
    }
    maximum = max(maximum, sum);
  }
  return sqrt(maximum);
}

void ErrorEstimator::gather(Sensor& sensor, const Grid& grid, int batch, std::span<const Field> u) {
  const int n = grid.points;
  values_.resize(std::max(values_.size(), u.size() * n));
  for (int m = 0; m < std::ssize(u); ++m) std::copy_n(sensor(n, u[m][batch]), n, &values_[m * n]);
}

}  // namespace coppice
