#pragma once

#include <array>
#include <vector>

#include "physics/sensor.hpp"
#include "space/options.hpp"
#include "space/plane/terms/wave_speeds.hpp"

namespace coppice::plane {

/// A viscosity that acts on all components near shocks. It is taken from the initial value of a step and held
/// over it.
///
/// It acts within each element, and leaves the faces to the upwind flux. So it needs no neighbours in a
/// sweep.
class ShockViscosity {
 public:
  ShockViscosity(const Equation& equation, const PlaneGrid& grid, const ShockOptions& options);

  /// Sets it to 0 everywhere.
  void clear();
  /// In proportion to the local convergence of the characteristics, a few nodes wide, on the elements in
  /// `where`.
  void by_compression(const Field& u, const WaveSpeeds& speeds, double step, const std::vector<Mask>& where);
  /// Persson and Peraire's, constant on each element.
  void by_modes(const Field& u, const WaveSpeeds& speeds);

  /// The greatest value on each element.
  [[nodiscard]] const Field& maxima() const { return maxima_; }
  [[nodiscard]] bool acts() const { return acts_; }
  /// r -= ∫ ν ∇u·∇φ
  void add(const Field& u, Field& r) const;

 private:
  /// The weights of some values on a line, in the lower neighbour, the element and the upper neighbour, at
  /// its nodes.
  using Smoothing = std::array<KernelMatrix, 3>;

  /// Sets `roughness_`.
  void rate_elements(const Field& u, const WaveSpeeds& speeds, const std::vector<Mask>& where);
  /// Sets `changes` to those of the speeds between the nodes of each line along an axis, and at both its
  /// faces.
  void find_changes(const WaveSpeeds& speeds, int axis, Field& changes) const;
  /// Weighs values at the reference coordinates `from` by their distance from each node: fully up to
  /// `plateau`, and not at all beyond `plateau + reach`.
  [[nodiscard]] Smoothing smoothing(const std::vector<double>& from, double plateau, double reach) const;
  /// Applies it along an axis. `from` has the lines along that axis one by one, and `to` gets those along the
  /// other.
  void smooth(const Smoothing& weights, int axis, const Field& from, Field& to) const;
  void combine(const std::vector<Mask>& where);

  const Equation& equation_;
  const PlaneGrid& grid_;
  ShockOptions options_;
  Sensor sensor_;
  Field nodal_;
  Field maxima_;
  bool acts_ = false;
  // Scratch.
  Field sensed_;
  Field roughness_;  // and minus the least speed of sound
  Field spare_;
  std::array<Field, 2> variations_;  // along each axis
  std::vector<char> near_;           // for each batch, whether it has a rough element or is beside one
};

}  // namespace coppice::plane
