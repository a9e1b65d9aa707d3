#pragma once

#include <span>
#include <utility>

#include "basis/kernel_matrix.hpp"
#include "estimators/decay_fit.hpp"
#include "estimators/error_transport.hpp"
#include "physics/point_state.hpp"
#include "physics/problem.hpp"
#include "physics/sensor.hpp"
#include "space/grid.hpp"

namespace coppice {

/// The factor from the error of one element to the error of a front that runs through a whole row of
/// elements. It is 1 on a line.
[[nodiscard]] double row_weight(const Grid& grid);

/// The paper's estimates of the L2 error on each element of a batch: of one variable, or the largest of
/// several after multiplying each by its weight.
class ErrorEstimator {
 public:
  ErrorEstimator(const Equation& equation, const EstimatorOptions& options,
                 const std::vector<Watched>& watched = {});

  /// The tail of the fitted spectrum beyond the degree, together with the last mode.
  [[nodiscard]] Pack spatial(const Grid& grid, int batch, const Field& u);
  /// The spatial estimate for a run with a tolerance. On the elements `where`, it adds what the solution
  /// loses over the transport distance. There it also counts every conserved variable times its weight, since
  /// waves turn the error of one variable into that of another.
  [[nodiscard]] Pack spatial(const Grid& grid, int batch, const Field& u, const ErrorTransport& transport,
                             const Mask& where);
  /// The last-mode indicator alone.
  [[nodiscard]] Pack henderson(const Grid& grid, int batch, const Field& u);

  /// At each point, the larger of the last iteration's change and the tail of the spectrum in time beyond
  /// mode 2M - 1. `u` has the solution at the M nodes, which `modal` takes to Legendre coefficients.
  [[nodiscard]] Pack temporal(const Grid& grid, int batch, std::span<const Field> u,
                              const KernelMatrix& modal, const Field& previous_end);

  /// The tail of the spectrum in time beyond mode `from`, fitted once to the norms of the modes over the
  /// element. A coefficient that changes sign somewhere does not disturb this fit, so it is steady enough to
  /// control the step.
  [[nodiscard]] Pack truncation(const Grid& grid, int batch, std::span<const Field> u,
                                const KernelMatrix& modal, int from);
  /// The norm of a - b.
  [[nodiscard]] Pack distance(const Grid& grid, int batch, const Pack* a, const Pack* b);
  /// The largest norm of a - b among the conserved variables, after multiplying each by its weight.
  [[nodiscard]] static Pack max_distance(const Grid& grid, int batch, const Pack* a, const Pack* b,
                                         const PointState& weights);

 private:
  // `values` are those of one variable at the nodes of a batch.
  Spectrum spectrum_in_space(const Grid& grid, const Pack* values);
  Pack at_rest(const Grid& grid, int batch, const Pack* values);
  Pack after_crossings(const Pack& crossings, const Grid& grid, int batch, const Pack* values);

  /// `values` are those at the nodes of `modal`, `stride` apart.
  Spectrum spectrum_in_time(const KernelMatrix& modal, const Pack* values, int stride);
  /// Fills `values_` with the variable at every point and node.
  void gather(Sensor& sensor, const Grid& grid, int batch, std::span<const Field> u);

  /// The largest weighted `estimate(sensor)` among the sensors.
  template <class Estimate>
  Pack worst(Estimate estimate);

  std::vector<std::pair<Sensor, double>> sensors_;
  Decay decay_;
  int fit_modes_;
  std::vector<Pack> modes_;
  std::vector<Pack> upper_modes_;
  std::vector<Pack> norms_;
  std::vector<Pack> values_;
};

}  // namespace coppice
