#pragma once

#include <algorithm>
#include <vector>

#include "physics/sensor.hpp"
#include "space/shared/roughness.hpp"
#include "space/shared/wave_speeds.hpp"

namespace coppice {

/// Finds the elements that hold a shock. They are rough in the equation's shock sensor or in its velocity,
/// both of which a contact leaves smooth.
class ShockSensor {
 public:
  ShockSensor(const Equation& equation, const Grid& grid, const WaveSpeeds& speeds)
      : grid_(grid),
        speeds_(speeds),
        sensor_(equation, equation.traits().primitive[equation.traits().shock_sensor]),
        is_positive_(std::ranges::count(equation.traits().positive, equation.traits().shock_sensor) > 0),
        roughness_(grid) {}

  /// Rates the elements in `where` as Roughness does. The speeds must have been evaluated for u. All ranks
  /// call it together.
  const Field& rate(const Field& u, const std::vector<Mask>& where);

 private:
  const Grid& grid_;
  const WaveSpeeds& speeds_;
  Sensor sensor_;
  bool is_positive_;
  Roughness roughness_;
  // Scratch.
  Field values_;
  std::vector<Pack> sound_;
};

}  // namespace coppice
