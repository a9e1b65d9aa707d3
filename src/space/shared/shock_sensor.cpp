#include "space/shared/shock_sensor.hpp"

namespace coppice {

/// The mean of the extreme speeds along an axis of the domain stands for the velocity, and half their spread
/// for the speed of sound, which is the velocity's scale.
const Field& ShockSensor::rate(const Field& u, const std::vector<Mask>& where) {
  const int points = grid_.points;
  values_.resize(grid_.batches, points);
  for (int b = 0; b < grid_.batches; ++b) std::copy_n(sensor_(points, u[b]), points, values_[b]);
  roughness_.reset(where);
  roughness_.raise_by_own_scale(values_, is_positive_);

  sound_.resize(grid_.batches);
  for (int axis = 0; grid_.components > 1 && axis < grid_.dimension(); ++axis) {
    for (int b = 0; b < grid_.batches; ++b) {
      const Pack* slowest =
          (grid_.is_curved ? speeds_.along_domain_axes(b, speeds_.time(), u[b]) : speeds_.kept()[b]) +
          speeds_.slowest(axis);
      for (int i = 0; i < points; ++i) values_(b, i) = 0.5 * (slowest[i] + slowest[points + i]);
      if (xsimd::any(where[b])) sound_[b] = grid_.average(b, values_[b]) - grid_.average(b, slowest);
    }
    roughness_.raise(values_, [&](int b) { return sound_[b]; });
  }
  return roughness_.ratings();
}

}  // namespace coppice
