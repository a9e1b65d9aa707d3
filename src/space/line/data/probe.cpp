// LineData::probe_initial(): compares the polynomials with the initial state between their nodes.

#include <algorithm>
#include <cmath>

#include "fields/kernel.hpp"
#include "space/line/data/line_data.hpp"

namespace coppice::line {
namespace {

/// This many packs of points in one call hide the overhead of calling the initial function.
constexpr int kPacksAtOnce = 32;
/// Each step of Clenshaw's recurrence waits for the one before, so this many packs are evaluated side by
/// side.
constexpr int kSideBySide = 4;

/// A polynomial in the monic Legendre basis p_{k+1} = ξ p_k - β_k p_{k-1}, for Clenshaw's recurrence.
class Series {
 public:
  Series() = default;
  Series(const LineGrid& grid, const Field& u, int slot, int component) : degree_(grid.degree) {
    double leading = 1;
    for (int k = 0; k <= degree_; ++k) {
      double mode = 0;
      for (int i = 0; i <= degree_; ++i)
        mode += grid.element.modal(k, i) * u.at(slot, component * grid.points + i);
      coefficients_[k] = leading * mode;
      leading *= (2.0 * k + 1) / (k + 1);
    }
  }

  [[nodiscard]] std::array<Pack, kSideBySide> operator()(const Pack* xi) const {
    std::array<Pack, kSideBySide> value;
    std::array<Pack, kSideBySide> later;
    value.fill(Pack(coefficients_[degree_]));
    later.fill(Pack(0));
    for (int k = degree_ - 1; k >= 0; --k) {
      for (int j = 0; j < kSideBySide; ++j)
        later[j] = std::exchange(value[j], coefficients_[k] - kBeta[k + 1] * later[j] + xi[j] * value[j]);
    }
    return value;
  }

 private:
  static constexpr auto kBeta = [] {
    std::array<double, kMaxPoints> beta{};
    for (int k = 1; k < kMaxPoints; ++k) beta[k] = k * k / (4.0 * k * k - 1);
    return beta;
  }();

  int degree_ = 0;
  std::array<double, kMaxPoints> coefficients_{};
};

/// The L2 error of u on one element, from the probes that lie in it. On a uniform mesh, probe k lies k + 1/2
/// spacings from the left end of the domain.
double error_on_element(const InitialState& state, const LineGrid& grid, const Field& u, double probes,
                        int slot) {
  const double per_element = probes / static_cast<double>(grid.mesh.extent);
  const double start = static_cast<double>(grid.mesh.elements[slot].position) * per_element - 0.5;
  const auto end = static_cast<Position>(std::ceil(start + per_element));
  const double centre = grid.x(slot, 0);
  const double width = grid.width_of(slot);
  auto first = static_cast<Position>(std::ceil(start));
  if (first >= end) return 0;
  std::array<Series, kMaxComponents> series;
  for (int c = 0; c < grid.components; ++c) series[c] = {grid, u, slot, c};

  std::array<Pack, kPacksAtOnce> x;
  std::array<Pack, kPacksAtOnce> xi;
  std::array<Pack, kPacksAtOnce * kMaxComponents> exact;
  Pack sum(0);
  for (; first < end; first += kPacksAtOnce * kLanes) {
    const auto count = static_cast<int>(std::min<Position>(end - first, kPacksAtOnce * kLanes));
    const int n = ((count - 1) / (kSideBySide * kLanes) + 1) * kSideBySide;
    for (int i = 0; i < n; ++i) {
      const Pack k = static_cast<double>(first) + min(lane_numbers() + i * kLanes, Pack(count - 1));
      xi[i] = (k - start) * (2 / per_element) - 1.0;
      x[i] = centre + width / 2 * xi[i];
    }
    state.on_packs(n, {x.data()}, exact.data());
    for (int i = 0; i < n; i += kSideBySide) {
      std::array<Pack, kSideBySide> worst;
      worst.fill(Pack(0));
      for (int c = 0; c < grid.components; ++c) {
        const auto values = series[c](&xi[i]);
        for (int j = 0; j < kSideBySide; ++j) {
          const Pack error = state.units.weights[c] * abs(values[j] - exact[c * n + i + j]);
          worst[j] = select(error > worst[j], error, worst[j]);
        }
      }
      for (int j = 0; j < kSideBySide; ++j)
        sum += keep(lane_numbers() < Pack(count - (i + j) * kLanes), worst[j] * worst[j]);
    }
  }
  return std::sqrt(lane_sum(sum) * width / std::max(per_element, 1.0));
}

}  // namespace

void LineData::probe_initial(const Field& u, double count, double enough, Field& missed) const {
  for (int slot = 0; slot < grid_.size(); ++slot) {
    double& error = missed.at(slot, 0);
    if (error > enough || !grid_.mesh.elements[slot].active()) continue;
    error = std::max(error, error_on_element(state_, grid_, u, count, slot));
  }
}

}  // namespace coppice::line
