#pragma once

#include <vector>

#include "space/discretization.hpp"
#include "time/options.hpp"

namespace coppice {

/// An additive Runge-Kutta method whose last stage is the new solution, and whose implicit part has one
/// diagonal coefficient. Stage i, from 1, uses row i - 1 of both tables.
struct ButcherTableau {
  /// The times of the stages 0, 1, ..., as fractions of the step.
  std::vector<double> times;
  std::vector<std::vector<double>> explicit_part;  ///< weights of the stages 0 to i - 1
  std::vector<std::vector<double>> implicit_part;  ///< weights of the stages 1 to i - 1
  double diagonal = 0;                             ///< 0 for an explicit method
};

/// ARS(4,4,3) of Ascher, Ruuth and Spiteri, with the linear diffusion L implicit and all else explicit, or
/// the explicit TVD-RK3 of Shu and Osher.
class RungeKutta {
 public:
  RungeKutta(Discretization& discretization, IntegratorKind kind);

  /// The nodes of the discretisation must be at these fractions of the step.
  [[nodiscard]] const std::vector<double>& stage_times() const { return tableau_.times; }
  /// The weight of each stage's source, as a fraction of the step.
  [[nodiscard]] const std::vector<double>& source_weights() const { return tableau_.explicit_part.back(); }
  /// The face fluxes of the last step, integrated over it.
  [[nodiscard]] const FaceField& applied_flux() const { return change_.flux; }

  void advance(const Field& initial, double step, Field& u);

 private:
  void evaluate_explicit(int stage, const Field& u);
  void evaluate_implicit(int stage, const Field& u);
  void solve_implicit(int stage, const Field& initial, double step, Field& u);
  void update_explicitly(const Field& initial, Field& u) const;

  Discretization& discretization_;
  ButcherTableau tableau_;
  std::vector<Rate> explicit_;
  std::vector<Rate> implicit_;
  Rate change_;  // 𝓜 (u - initial)
  Rate work_;
};

}  // namespace coppice
