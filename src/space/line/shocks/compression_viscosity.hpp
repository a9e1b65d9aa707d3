#pragma once

#include <vector>

#include "space/line/line_grid.hpp"
#include "space/shared/capturing.hpp"
#include "space/shared/shock_sensor.hpp"

namespace coppice::line {

/// An artificial viscosity in proportion to the local convergence of the characteristics, a few nodes wide.
/// The viscosity acts on all components. It is taken from the initial value of a step and held over the step,
/// so that the collocation problem stays smooth.
class CompressionViscosity {
 public:
  CompressionViscosity(const Equation& equation, const LineGrid& grid, const WaveSpeeds& speeds)
      : grid_(grid), speeds_(speeds), sensor_(equation, grid, speeds), tuning_(tuning_for(grid.components)) {}

  /// Adds ν at the nodes of the elements in `where` to `viscosity`. The wave speeds must be those of u.
  void evaluate(const Field& u, double step, const std::vector<Mask>& where, Field& viscosity);

 private:
  struct Amounts;
  /// Two measures of a shock in a gas, each from 0 to 1.
  struct Shock {
    double violence = 0;
    double stillness = 0;  ///< 1 if the gas behind the shock is at rest on the mesh
  };

  [[nodiscard]] Shock shock_around(int slot) const;
  void spread_element(int slot, double roughness, double step, Field& viscosity) const;
  /// Adds the contributions of an element to the viscosity. Each fades out over `reach`, in ξ, beyond its
  /// ends.
  void deposit(int slot, const Amounts& amounts, double reach, Field& viscosity) const;

  const LineGrid& grid_;
  const WaveSpeeds& speeds_;
  ShockSensor sensor_;
  ViscosityTuning tuning_;
};

}  // namespace coppice::line
