#include "estimators/error_estimator.hpp"

#include <algorithm>
#include <limits>

namespace coppice {
namespace {

constexpr double kRoundOff = 8 * std::numeric_limits<double>::epsilon();

}  // namespace

ErrorEstimator::ErrorEstimator(const Equation& equation, const EstimatorOptions& options)
    : sensor_(equation, options.sensor.empty() ? equation.traits().conserved[0] : options.sensor),
      decay_(options.decay),
      fit_modes_(options.fit_modes),
      modes_(options.fit_modes),
      norms_(options.fit_modes) {}

Spectrum ErrorEstimator::spectrum(const Matrix& modal, const Pack* values, int stride) {
  const int n = modal.rows();
  const int count = std::min(fit_modes_, n - 1);
  // A symmetric function may vanish at both ends and in the middle.
  const Pack size = max(max(abs(values[0]), abs(values[(n - 1) * stride])),
                        max(abs(values[n / 3 * stride]), abs(values[n / 2 * stride])));
  Pack* modes = modes_.data();
  for (int k = 0; k < count; ++k) {
    const double* row = modal.row(n - count + k);
    Pack sum(0);
    for (int j = 0; j < n; ++j) sum += row[j] * values[j * stride];
    modes[k] = abs(sum);
  }
  return {modes, count, n - 1, kRoundOff * size};
}

Pack ErrorEstimator::spatial(const Grid& grid, const Pack* u) {
  const Spectrum modes = spectrum(grid.element.modal, sensor_(grid.points, u), 1);
  const Pack last = modes.last_modes[modes.count - 1];
  return sqrt(grid.width / 2 *
              (squared_tail(modes, grid.degree + 1, decay_) + 2.0 / (2 * grid.degree + 1) * last * last));
}

Pack ErrorEstimator::henderson(const Grid& grid, const Pack* u) {
  return sqrt(grid.width / 2 * last_mode_indicator(spectrum(grid.element.modal, sensor_(grid.points, u), 1)));
}

Pack ErrorEstimator::temporal(const Grid& grid, int batch, std::span<const Field> u, const Matrix& modal,
                              const Field& previous_end) {
  const int n = grid.points;
  const int nodes = modal.rows();
  gather(grid, batch, u);
  const Pack* previous = sensor_(n, previous_end[batch]);
  Pack sum(0);
  for (int i = 0; i < n; ++i) {
    const Pack change = values_[(nodes - 1) * n + i] - previous[i];
    sum += grid.mass[i] *
           max(change * change, squared_tail(spectrum(modal, &values_[i], n), 2 * nodes - 1, decay_));
  }
  return sqrt(sum);
}

Pack ErrorEstimator::truncation(const Grid& grid, int batch, std::span<const Field> u, const Matrix& modal,
                                int from) {
  gather(grid, batch, u);
  Spectrum total{};
  Pack noise(0);
  std::fill(norms_.begin(), norms_.end(), Pack(0));
  for (int i = 0; i < grid.points; ++i) {
    total = spectrum(modal, &values_[i], grid.points);
    for (int k = 0; k < total.count; ++k) norms_[k] += grid.mass[i] * modes_[k] * modes_[k];
    noise += grid.mass[i] * total.round_off * total.round_off;
  }
  for (int k = 0; k < total.count; ++k) modes_[k] = sqrt(norms_[k]);
  total.round_off = sqrt(noise);
  // Over a whole element, a mode that drops to round-off is no accident of symmetry. It takes part in the
  // fit, or a solution that is linear in time would be rated by its slope.
  const Pack least = 2.0 * total.round_off;
  for (int k = 1; k < total.count; ++k) modes_[k] = max(modes_[k], keep(modes_[k - 1] > 2.0 * least, least));
  return sqrt(squared_tail(total, from, decay_));
}

Pack ErrorEstimator::distance(const Grid& grid, const Pack* a, const Pack* b) {
  const int n = grid.points;
  values_.resize(std::max<std::size_t>(values_.size(), n));
  std::copy_n(sensor_(n, a), n, values_.data());
  const Pack* other = sensor_(n, b);
  Pack sum(0);
  for (int i = 0; i < n; ++i) sum += grid.mass[i] * (values_[i] - other[i]) * (values_[i] - other[i]);
  return sqrt(sum);
}

void ErrorEstimator::gather(const Grid& grid, int batch, std::span<const Field> u) {
  const int n = grid.points;
  values_.resize(std::max(values_.size(), u.size() * n));
  for (int m = 0; m < std::ssize(u); ++m) std::copy_n(sensor_(n, u[m][batch]), n, &values_[m * n]);
}

}  // namespace coppice
