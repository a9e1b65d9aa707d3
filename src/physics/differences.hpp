#pragma once

#include <utility>
#include <vector>

#include "fields/lanes.hpp"
#include "physics/point_state.hpp"

namespace coppice {

/// Jacobians by central differences, for the functions whose Jacobian an equation does not give. They only
/// steer the iteration, so their errors of about 1e-10 do not show in its result.
class Differences {
 public:
  explicit Differences(int components) : size_(components) { set_magnitudes({}); }

  /// Sets the typical magnitude of each component, which bounds its step from below. 0 stands for 1.
  void set_magnitudes(const PointState& magnitudes) {
    for (int c = 0; c < size_; ++c)
      min_steps_[c] = kRelativeStep * kMinFraction * (magnitudes[c] > 0 ? magnitudes[c] : 1);
  }

  /// Writes the Jacobian of `function(u, f)` at n points, in the layout of Equation.
  template <class Function>
  void operator()(int n, const Pack* u, Function function, Pack* jacobian) {
    shifted_.assign(u, u + size_ * n);
    above_.resize(shifted_.size());
    below_.resize(shifted_.size());
    for (int c = 0; c < size_; ++c) {
      const Pack* value = u + c * n;
      const auto step = [&](int i) { return max(kRelativeStep * abs(value[i]), Pack(min_steps_[c])); };
      for (const auto& [sign, result] : {std::pair{1.0, above_.data()}, {-1.0, below_.data()}}) {
        for (int i = 0; i < n; ++i) shifted_[c * n + i] = value[i] + sign * step(i);
        function(shifted_.data(), result);
      }
      for (int i = 0; i < n; ++i) {
        shifted_[c * n + i] = value[i];
        const Pack scale = 0.5 / step(i);
        for (int r = 0; r < size_; ++r) {
          const Pack slope = scale * (above_[r * n + i] - below_[r * n + i]);
          // The function may be undefined on one side of u.
          jacobian[(r * size_ + c) * n + i] = keep(xsimd::isfinite(slope), slope);
        }
      }
    }
  }

 private:
  /// About the cube root of the machine epsilon, at which a central difference is most accurate.
  static constexpr double kRelativeStep = 0x1p-17;
  /// A value counts as at least this fraction of its component's magnitude, so that rounding in the function
  /// does not drown the difference at a zero.
  static constexpr double kMinFraction = 1e-3;

  int size_;
  PointState min_steps_{};
  std::vector<Pack> shifted_, above_, below_;
};

}  // namespace coppice
