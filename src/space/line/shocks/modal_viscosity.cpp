#include <cmath>
#include <numbers>

#include "fields/kernel.hpp"
#include "physics/sensor.hpp"
#include "space/line/shocks/artificial_viscosity.hpp"
#include "space/shared/capturing.hpp"

namespace coppice::line {
namespace {

class ModalViscosity final : public ArtificialViscosity {
 public:
  ModalViscosity(const Equation& equation, const LineGrid& grid, const ShockOptions& options)
      : grid_(grid),
        options_(options),
        sensor_(equation, options.sensor.empty() ? equation.traits().primitive[equation.traits().shock_sensor]
                                                 : options.sensor) {}

  void evaluate(const Field& u, const WaveSpeeds& speeds, double /*step*/, const std::vector<Mask>& /*where*/,
                Field& viscosity) override {
    own_.resize(grid_.batches, 1);
    for (int b = 0; b < grid_.batches; ++b) {
      Pack speed(0);
      for (int i = 0; i < grid_.points; ++i) speed = max(speed, speeds.magnitude[b][i]);
      own_[b][0] =
          options_.strength * grid_.widths(b) / grid_.degree * speed * ramp(sensor_(grid_.points, u[b]));
    }
    // A shock may cross into a neighbour during the step.
    for (int slot = 0; slot < grid_.size(); ++slot) {
      double value = own_.at(slot, 0);
      for (const int neighbour : {grid_.neighbour(slot, kLeft), grid_.neighbour(slot, kRight)}) {
        if (neighbour != kNoElement) value = std::max(value, own_.at(neighbour, 0) / 2);
      }
      for (int i = 0; value > 0 && i < grid_.points; ++i) viscosity.at(slot, i) = value;
    }
  }

 private:
  /// Rises from 0 to 1 with the share of the energy in the last mode, or in the one before it.
  [[nodiscard]] Pack ramp(const Pack* values) const {
    const int degree = grid_.degree;
    Pack total(0);
    Pack last(0);
    for (int k = 0; k <= degree; ++k) {
      const Pack mode = dot(grid_.element.modal.row(k), values, grid_.points);
      const Pack energy = mode * mode / (2.0 * k + 1);
      total += energy;
      if (k == degree || (k == degree - 1 && k >= 2)) last = max(last, energy);
    }
    return modal_ramp(last / total, degree, options_.threshold, options_.width);
  }

  const LineGrid& grid_;
  ShockOptions options_;
  Sensor sensor_;
  Field own_;
};

}  // namespace

std::unique_ptr<ArtificialViscosity> make_modal_viscosity(const Equation& equation, const LineGrid& grid,
                                                          const ShockOptions& options) {
  return std::make_unique<ModalViscosity>(equation, grid, options);
}

}  // namespace coppice::line
