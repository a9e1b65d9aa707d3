#pragma once

#include <vector>

#include "space/line/line_grid.hpp"
#include "space/shared/capturing.hpp"
#include "space/shared/shock_sensor.hpp"

namespace coppice::line {

/// An artificial viscosity in proportion to the local convergence of the characteristics, a few nodes wide.
/// It acts on all components. It is taken from the initial value of a step and held over the step, so that
/// the collocation problem stays smooth.
class CompressionViscosity {
 public:
  CompressionViscosity(const Equation& equation, const LineGrid& grid, const WaveSpeeds& speeds)
      : grid_(grid), speeds_(speeds), sensor_(equation, grid, speeds), tuning_(tuning_for(grid.components)) {}

  /// Adds ν at every node of the elements in `where` to `viscosity`. The speeds must have been evaluated for
  /// u.
  void evaluate(const Field& u, double step, const std::vector<Mask>& where, Field& viscosity);

 private:
  struct Amounts;
  /// Both measures go from 0 to 1.
  struct Shock {
    double violence = 0;
    double stillness = 0;  ///< of the gas behind the shock
  };

  [[nodiscard]] Shock shock_around(int slot) const;
  void spread_element(int slot, double roughness, double step, Field& viscosity) const;
  /// Adds the amounts of an element, each fading out over `reach` beyond its ends.
  void deposit(int slot, const Amounts& amounts, double reach, Field& viscosity) const;

  const LineGrid& grid_;
  const WaveSpeeds& speeds_;
  ShockSensor sensor_;
  ViscosityTuning tuning_;
};

}  // namespace coppice::line
